/** The vote on a proposal's page. The page holds counts and a curve, never the votes themselves. */
import type { Verdict } from '../../../findings/checks.js';
import { countOf, formatCount } from '../../../findings/text.js';
import type { VerifiedProposal } from '../../../governance/verified-proposal.js';
import type { Proposal } from '../../../tables/documents.js';
import type { VoteChart, VotePoint } from './chart-data.js';
import { markup, type Content, type Html } from './html.js';
import { checkTable } from './integrity.js';
import { bar, chart, check, empty, moment, percent, shortText } from './parts.js';

type Vote = NonNullable<Proposal['vote']>;

const MAX_POINTS = 400;

export function voteSection(vote: Vote, verified: VerifiedProposal): Html {
  const { checks, corroborated, byOrder } = readBallot(vote, verified);
  const byTime = pointsByTime(vote);
  const axis = byTime ? 'time' : 'order';
  const points = byTime ?? byOrder;
  const note = byTime
    ? 'by the time of the commit that added them'
    : "in the ballot's order; their times are not known";
  const curve = (kind: VoteChart['kind'], threshold: number | null, label: string): Html =>
    chart({ kind, axis, points, threshold }, label);

  return markup`<div class="card result">${result(vote)}</div>
    ${
      vote.total_votes === 0
        ? empty('No votes were counted.')
        : markup`<div class="grid">
      <div class="card"><h3>Cumulative votes</h3><p class="faint">Against the quorum, ${note}.</p>
        ${curve('votes', vote.quorum, `Votes rise to ${vote.total_votes}; the quorum is ${vote.quorum ?? 'unknown'}.`)}</div>
      <div class="card"><h3>Approval</h3><p class="faint">The share of yes so far, against the pass mark.</p>
        ${curve('approval', vote.pass_percentage, `Approval ends at ${vote.yes} of ${vote.total_votes}; the pass mark is ${vote.pass_percentage}%.`)}</div>
    </div>`
    }
    <div class="grid">
      <div class="card"><h3>Terms</h3>${terms(vote)}</div>
      <div class="card"><h3>What was checked</h3>${checkTable(checks)}
        ${
          checks.voteSigner.unverifiable > 0 &&
          markup`<p class="faint">Only a ticket's transaction shows that its own key signed the choice. ${corroborated > 0 && `For ${formatCount(corroborated)} of the unchecked votes, the ticket gives the same key on another proposal.`}</p>`
        }</div>
    </div>`;
}

/** Why the vote came out as it did, in a sentence. */
export function explainOutcome(vote: Vote): string {
  if (vote.outcome === 'undetermined') {
    const rival = vote.vote_type === 'runoff' ? ', or a rival is damaged or may be missing' : '';
    return `It cannot be decided: its files are damaged${rival}.`;
  }
  if (vote.outcome === 'tied')
    return 'It is tied with another submission for the lead of its runoff.';
  if (vote.quorum_met === null)
    return 'The list of eligible tickets is missing, so the quorum is unknown.';
  if (!vote.quorum_met) return 'Too few tickets voted to meet the quorum.';
  if (!vote.pass_met) return 'It met the quorum, but not the pass mark.';
  const met = 'It met the quorum and the pass mark';
  if (vote.vote_type === 'standard') return `${met}.`;
  return vote.outcome === 'approved'
    ? `${met}, and won its runoff.`
    : `${met}, but did not win its runoff.`;
}

function result({ yes, no, total_votes: total }: Vote): Html {
  const other = total - yes - no;
  const side = (name: string, votes: number): Html =>
    markup`<span class="side ${name}"><strong>${formatCount(votes)}</strong> ${name} ${total > 0 && markup`<span class="faint">${percent(votes / total)}</span>`}</span>`;
  return markup`<div class="sides">${side('yes', yes)}${other > 0 && side('other', other)}${side('no', no)}</div>${bar({ yes, other, no })}`;
}

function terms(vote: Vote): Html {
  const { quorum, eligible, start_height: from, end_height: to } = vote;
  const rows: Record<string, Content> = {
    Started: markup`${moment(vote.vote_started_at)}, on version ${vote.voted_version}`,
    Blocks: from !== null && to !== null && `${formatCount(from)} to ${formatCount(to)}`,
    Quorum: `${vote.quorum_percentage}% of ${eligible === null ? 'the' : formatCount(eligible)} eligible tickets${quorum === null ? '' : `: ${countOf(quorum, 'vote')}`}`,
    'Pass mark': `${vote.pass_percentage}% of the votes, rounded down: ${formatCount(vote.pass)} yes`,
    Options: vote.options.map(
      ({ id, description }) =>
        markup`<div><code><bdi>${shortText(id, 40)}</bdi></code> <bdi>${shortText(description)}</bdi></div>`,
    ),
    Repeats:
      vote.repeated_votes > 0 &&
      `${countOf(vote.repeated_votes, 'later vote')} of tickets that had voted, not counted`,
    Signed: markup`${check('signature', vote.vote_start_check)}
      <div class="faint">${vote.vote_terms_signed ? 'It covers the options and percentages' : 'It covers only the token, not the options or percentages'}. The list of eligible tickets is unsigned.</div>`,
  };
  const items = Object.entries(rows).map(
    ([name, value]) => value && markup`<dt>${name}</dt><dd>${value}</dd>`,
  );
  return markup`<dl class="terms">${items}</dl>`;
}

function pointsByTime({ timeline, vote_started_at: started }: Vote): VotePoint[] | undefined {
  if (timeline.some(({ time }) => time === null)) return undefined;
  let latest = 0;
  // Commit times can run backwards, but the curve cannot.
  const at = (time: string | null): number =>
    (latest = Math.max(latest, Date.parse(time ?? '') / 1000));
  const start = started === null ? [] : [{ x: at(started), yes: 0, no: 0, total: 0 }];
  const every = Math.ceil(timeline.length / MAX_POINTS);
  const steps = timeline.filter(({ step }) => step % every === 0 || step === timeline.length);
  return [
    ...start,
    ...steps.map((s) => ({
      x: at(s.time),
      yes: s.cumulative_yes,
      no: s.cumulative_no,
      total: s.cumulative_votes,
    })),
  ];
}

interface BallotReading {
  checks: Record<'voteSigner' | 'receipt' | 'eligibility', Record<Verdict, number>>;
  corroborated: number;
  byOrder: VotePoint[];
}

function readBallot(vote: Vote, verified: VerifiedProposal): BallotReading {
  const none = (): Record<Verdict, number> => ({ verified: 0, failed: 0, unverifiable: 0 });
  const checks = { voteSigner: none(), receipt: none(), eligibility: none() };
  const byOrder = [{ x: 0, yes: 0, no: 0, total: 0 }];
  const every = Math.ceil(vote.total_votes / MAX_POINTS);
  let [corroborated, yes, no, total] = [0, 0, 0, 0];
  for (const cast of verified.votes()) {
    // Repeats too: one of them can be the line that failed.
    checks.voteSigner[cast.signer]++;
    checks.receipt[cast.receiptVerdict]++;
    checks.eligibility[cast.eligibility]++;
    corroborated += Number(cast.corroborated);
    if (cast.choice === undefined) continue;
    yes += Number(cast.choice === 'yes');
    no += Number(cast.choice === 'no');
    if (++total % every === 0 || total === vote.total_votes)
      byOrder.push({ x: total, yes, no, total });
  }
  return { checks, corroborated, byOrder };
}
