/** What the search page searches. Censored text is never among it, even where a page shows it. */
import type { ProposalTables } from '../../../tables/proposal-tables.js';
import { withLinks } from './comment-links.js';
import type { SearchEntry } from './data-files.js';
import { bodyOf, plainLines } from './markdown.js';
import { nameOf, personName } from './parts.js';
import { pageOf } from './paths.js';

export function searchEntriesOf({ document, comments }: ProposalTables): SearchEntry[] {
  if (document.status === 'censored') return [];
  const page = pageOf(document.token);
  const shared = { name: nameOf(document), hasErrors: document.has_errors };
  // An earlier version is found only by the lines that no later one has.
  const laterLines = new Set<string>();
  const texts = document.versions.toReversed().flatMap((version, i): SearchEntry | [] => {
    const lines = plainLines(bodyOf(version)).filter((line) => !laterLines.has(line));
    for (const line of lines) laterLines.add(line);
    if (i > 0 && lines.length === 0) return [];
    return {
      ...shared,
      href: i === 0 ? page : `${page}#version-${version.version}`,
      kind: i === 0 ? 'text' : 'earlier',
      number: version.version,
      by: personName(version),
      time: version.time,
      text: lines.join(' '),
    };
  });
  const commentEntries = withLinks(comments)
    .filter(({ censored }) => !censored)
    .map((comment): SearchEntry => ({
      ...shared,
      href: comment.href,
      kind: 'comment',
      number: comment.comment_id,
      by: personName(comment),
      time: comment.time,
      text: plainLines(comment.text ?? '').join(' '),
    }));
  return [...texts, ...commentEntries];
}
