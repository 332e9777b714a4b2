/** What the site rests on and what it leaves out: skipped checks, evidence, live lines and unpublished records. */
import type { Report } from '../../../findings/report.js';
import { countOf } from '../../../findings/text.js';
import { checkLabel } from '../../../findings/words/words.js';
import type { Proposal } from '../../../tables/documents.js';
import type { SiteContext } from './context.js';
import { markup, type Html } from './html.js';

const EVIDENCE: Record<Report['basis']['evidence'], string> = {
  none: 'No evidence from outside the archive, such as transactions or blocks, was used.',
  given:
    'The evidence from outside the archive, such as transactions, was supplied by whoever made this site, and is trusted on their word.',
  carried:
    'The evidence from outside the archive, such as transactions, came with the migrated folder, and is trusted on the word of whoever made that folder.',
};
const LISTED_USERS = 'Who holds a key is the word of whoever made this site.';

/** Every page ends with this, since a visitor can arrive at any of them. */
export function basisStatement({ report, hasListedUsers }: SiteContext): Html {
  const { skipped, evidence } = report.basis;
  const skips =
    skipped.length === 0
      ? 'No check was skipped.'
      : markup`<strong>Checks skipped by choice: ${skipped.map(checkLabel).join('; ')}.</strong>`;
  return markup`<p class="basis">${skips} ${EVIDENCE[evidence]}${hasListedUsers && ` ${LISTED_USERS}`}</p>`;
}

/** The site says how many unpublished records there are, and nothing else about them. */
export function dataFolderNotice({ counts: { liveLines, unpublished } }: Report): Html | false {
  const items = [
    liveLines !== undefined &&
      markup`<p><strong>${countOf(liveLines, 'journal line')}</strong> of comments, likes, censorings or votes never reached git. Such lines are checked and counted here, but no commit or anchor dates them.</p>`,
    unpublished !== undefined &&
      markup`<p><strong>${countOf(unpublished, 'unpublished record')}</strong> on the server ${unpublished === 1 ? 'is' : 'are'} private, and in no page, total or chart.</p>`,
  ].filter(Boolean);
  return items.length > 0 && markup`<div class="notice">${items}</div>`;
}

export function liveLinesNotice({ live_lines: lines, live_votes: votes }: Proposal): Html | false {
  return (
    lines > 0 &&
    markup`<p class="notice"><strong>${countOf(lines, 'journal line')}</strong> of this proposal never reached git${votes > 0 && `, including ${countOf(votes, 'vote')}`}. Such lines are checked and counted here, but no commit or anchor dates them.</p>`
  );
}
