/** What changed from one version to another. The browser's scripts use this file too. */
import { diffWordsWithSpace, structuredPatch } from 'diff';
import type { Proposal } from '../../../tables/documents.js';
import { markup, type Content, type Html } from './html.js';
import { shortText } from './parts.js';

export type ComparedVersion = Pick<
  Proposal['versions'][number],
  'name' | 'public_key' | 'text' | 'files'
>;

/** Bounds the work on unrelated texts. A time limit would make the page depend on the machine. */
const MAX_LINE_EDITS = 1500;
const MAX_WORD_EDITS = 150;

export function changesBetween(before: ComparedVersion, after: ComparedVersion): Html {
  const facts = [
    before.name !== after.name &&
      markup`Renamed from <del><bdi>${shortText(before.name)}</bdi></del> to <ins><bdi>${shortText(after.name)}</bdi></ins>`,
    before.public_key !== after.public_key && 'Signed with another key',
    ...fileChanges(before, after),
    before.text === after.text && before.text !== null && 'The text is the same',
  ].filter(Boolean);
  return markup`${facts.length > 0 && markup`<ul class="facts">${facts.map((fact) => markup`<li>${fact}</li>`)}</ul>`}
    ${before.text !== after.text && textChanges(before.text ?? '', after.text ?? '')}`;
}

function fileChanges(before: ComparedVersion, after: ComparedVersion): Content[] {
  const digests = ({ files }: ComparedVersion): Map<string, string> =>
    new Map(files.map(({ name, sha256 }) => [name, sha256]));
  const [was, is] = [digests(before), digests(after)];
  return [...new Set([...was.keys(), ...is.keys()])].map((name) => {
    const verb = !was.has(name) ? 'Added' : !is.has(name) ? 'Removed' : 'Changed';
    const shownAsText = name === 'index.md' && verb === 'Changed';
    return (
      was.get(name) !== is.get(name) &&
      !shownAsText &&
      markup`${verb} <code><bdi>${shortText(name)}</bdi></code>`
    );
  });
}

function textChanges(before: string, after: string): Html {
  const options = { context: 1, maxEditLength: MAX_LINE_EDITS, stripTrailingCr: true };
  const ended = (text: string): string => (text.endsWith('\n') ? text : `${text}\n`);
  const patch = structuredPatch('', '', ended(before), ended(after), '', '', options);
  if (!patch) return markup`<p class="faint">The text was rewritten: too much changed to list.</p>`;
  if (patch.hunks.length === 0) return markup`<p class="faint">Only line ends changed.</p>`;
  const hunks = patch.hunks.map(
    ({ newStart, lines }) => markup`<div class="where">Line ${newStart}</div>${hunkRows(lines)}`,
  );
  return markup`<div class="diff">${hunks}</div>`;
}

/** Takes the lines of a unified diff, which start with a space, a minus or a plus. */
function hunkRows(lines: readonly string[]): Html[] {
  const runs: { sign: string; text: string }[] = [];
  for (const line of lines) {
    const [sign, text, last] = [line.charAt(0), line.slice(1), runs.at(-1)];
    if (last?.sign === sign) last.text += `\n${text}`;
    else runs.push({ sign, text });
  }
  return runs.flatMap(({ sign, text }, i) => {
    const next = runs[i + 1];
    if (sign === ' ') return markup`<div class="same">${text}</div>`;
    if (sign === '-')
      return next?.sign === '+' ? replacement(text, next.text) : row('removed', text);
    return runs[i - 1]?.sign === '-' ? [] : row('added', text);
  });
}

function replacement(before: string, after: string): Html[] {
  const words = diffWordsWithSpace(before, after, { maxEditLength: MAX_WORD_EDITS });
  const same = words?.reduce((n, w) => n + (w.added || w.removed ? 0 : w.value.trim().length), 0);
  // If under a third is unchanged, marking the changed words is harder to read than not marking them.
  if (!words || 3 * (same ?? 0) < Math.min(before.length, after.length)) {
    return [row('removed', before), row('added', after)];
  }
  return [
    row(
      'removed',
      words.map((w) => !w.added && (w.removed ? markup`<del>${w.value}</del>` : w.value)),
    ),
    row(
      'added',
      words.map((w) => !w.removed && (w.added ? markup`<ins>${w.value}</ins>` : w.value)),
    ),
  ];
}

function row(kind: 'added' | 'removed', content: Content): Html {
  return markup`<div class="${kind}">${content}</div>`;
}
