/** An RFP's submissions, on its own page and on each of theirs. */
import { countOf, shortToken } from '../../../findings/text.js';
import type { Row } from '../../../tables/tables.js';
import { isUnfinished, mayBeUnfinished } from '../../../tables/unfinished.js';
import { WHY_LEFT_OUT, type SiteContext } from './context.js';
import { markup, type Content, type Html } from './html.js';
import { empty, nameOf, section } from './parts.js';
import { pageOf } from './paths.js';
import { proposalList } from './proposal-table.js';

type Listed = Row<'proposals'>;

/** The RFP whose submissions this proposal's page lists. */
export function rfpOf({
  token,
  is_rfp: isRfp,
  rfp_token: rfp,
}: Pick<Listed, 'token' | 'is_rfp' | 'rfp_token'>): string | null {
  return isRfp ? token : rfp;
}

export function submissionsSection(
  { leftOut, isSelection }: SiteContext,
  own: Listed,
  proposals: readonly Listed[],
  linksOf: (token: string) => string[],
): Html {
  const rfp = rfpOf(own) ?? '';
  const net = ({ yes, no }: Listed): number =>
    yes === null ? Number.MIN_SAFE_INTEGER : yes - (no ?? 0);
  const won = ({ outcome }: Listed): number => Number(outcome === 'approved');
  const submissions = proposals
    .filter(({ rfp_token }) => rfp_token === rfp)
    .sort((a, b) => won(b) - won(a) || net(b) - net(a));
  const absent = leftOut.filter(({ token }) => linksOf(token).includes(rfp));
  const isWhole = absent.length === 0 && !isSelection;
  return section(
    'submissions',
    own.is_rfp ? 'Submissions' : 'Rivals',
    runoffResult(submissions, isWhole),
    [
      submissions.length > 0
        ? proposalList(submissions, own.token)
        : empty('This site has no submission to it.'),
      absent.map(
        ({ token, reason }) =>
          markup`<p class="alert">The submission <code>${shortToken(token)}</code> is left out: ${WHY_LEFT_OUT[reason]}.</p>`,
      ),
      isSelection &&
        markup`<p class="faint">This site holds only a selection of the archive's proposals, so submissions may be missing.</p>`,
    ],
  );
}

function runoffResult(submissions: readonly Listed[], isWhole: boolean): Content {
  const voted = submissions.filter(({ vote_type }) => vote_type === 'runoff');
  if (voted.length === 0) return isWhole && submissions.length > 0 && 'No runoff was started.';
  const having = (outcome: Listed['outcome']): Listed[] =>
    voted.filter((row) => row.outcome === outcome);
  const [[winner], tied] = [having('approved'), having('tied')];
  if (having('undetermined').length > 0) {
    return 'The runoff cannot be decided: a submission is damaged or may be missing.';
  }
  if (voted.some(isUnfinished))
    return "The runoff is unfinished: it was still running at this copy's last commit.";
  const caveat =
    voted.some(mayBeUnfinished) && ' That is by the votes present: it may be unfinished.';
  if (winner) {
    return markup`<a href="../${pageOf(winner.token)}"><bdi>${nameOf(winner)}</bdi></a> won the runoff, with the most net yes votes of those that passed.${caveat}`;
  }
  if (tied.length > 0)
    return [
      `The runoff is a tie${isWhole ? ` of ${countOf(tied.length, 'submission')}` : ''}, so none is approved.`,
      caveat,
    ];
  return [isWhole ? 'The runoff has no winner.' : 'None of these won the runoff.', caveat];
}
