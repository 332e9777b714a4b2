/** An RFP's submissions, on its own page and on each of theirs. */
import { shortToken } from '../../../findings/text.js';
import { rfpOf, runoffOf } from '../../../tables/runoff.js';
import type { Row } from '../../../tables/tables.js';
import type { SiteContext } from './context.js';
import { markup, type Html } from './html.js';
import { whyLeftOut } from './integrity.js';
import { nameOf, section } from './parts.js';
import { pageOf } from './paths.js';
import { runoffTable } from './proposal-table.js';

export function submissionsSection(
  { report, leftOut, isSelection }: SiteContext,
  own: Row<'proposals'>,
  proposals: readonly Row<'proposals'>[],
  linksOf: (token: string) => string[],
): Html {
  const rfp = rfpOf(own) ?? '';
  // Damage can erase a link, so any damaged proposal could be a submission.
  const isWhole = !isSelection && leftOut.length === 0 && report.ok;
  const runoff = runoffOf(rfp, proposals, report, isWhole);
  const { winner, result } = runoff;
  const absent = leftOut.filter(({ token }) => linksOf(token).includes(rfp));
  return section(
    'submissions',
    own.is_rfp ? 'Submissions' : 'Rivals',
    [
      winner && markup`<a href="../${pageOf(winner.token)}"><bdi>${nameOf(winner)}</bdi></a> `,
      result,
    ],
    [
      runoff.submissions.length > 0 && runoffTable(runoff, own.token),
      absent.map(
        (one) =>
          markup`<p class="alert">The submission <code>${shortToken(one.token)}</code> is left out: ${whyLeftOut(one, report, '../')}</p>`,
      ),
      isSelection &&
        markup`<p class="faint">This site holds only a selection of the archive's proposals, so submissions may be missing.</p>`,
    ],
  );
}
