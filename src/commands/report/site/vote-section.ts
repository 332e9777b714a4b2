/** The vote on a proposal's page. The page holds counts and a curve, never the votes themselves. */
import type { Verdict } from '../../../findings/checks.js';
import { countOf, formatCount } from '../../../findings/text.js';
import type { VerifiedProposal } from '../../../governance/verified-proposal.js';
import type { Proposal } from '../../../tables/documents.js';
import { isUnfinished, mayBeUnfinished } from '../../../tables/unfinished.js';
import type { VoteChart, VotePoint } from './chart-data.js';
import { foldedCheckExplanations } from './explanations.js';
import { markup, type Content, type Html } from './html.js';
import { checkTable } from './integrity.js';
import { bar, chart, check, empty, moment, percentages, shortText } from './parts.js';

type Vote = NonNullable<Proposal['vote']>;

const MAX_POINTS = 400;

export function voteSection(vote: Vote, verified: VerifiedProposal, liveVotes: number): Html {
  const { checks, corroborated, signersSkipped, byOrder } = readBallot(vote, verified);
  const byTime = pointsByTime(vote);
  const axis = byTime ? 'time' : 'order';
  const points = byTime ?? byOrder;
  const span = byTime ? timeSpan(vote, byTime) : ([0, vote.total_votes] as [number, number]);
  const last = points.at(-1);
  // If the vote has ended, its curve continues level from the last votes to the end.
  if (vote.vote_ended && last && last.x < span[1]) points.push({ ...last, x: span[1] });
  const note = byTime
    ? 'by the time of the commit that added them'
    : liveVotes > 0
      ? `in the ballot's order; ${countOf(liveVotes, 'vote is', 'votes are')} in no commit, and so without a time`
      : "in the ballot's order; their times are not known";
  const curve = (kind: VoteChart['kind'], threshold: number | null, label: string): Html =>
    chart({ kind, axis, points, span, threshold }, label);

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
          (signersSkipped || corroborated > 0) &&
          markup`<p class="faint">${signersSkipped && 'The signers were skipped by choice. '}${corroborated > 0 && `For ${formatCount(corroborated)} of the unchecked votes, the ticket gives the same key on another proposal.`}</p>`
        }${foldedCheckExplanations(['voteSigner', 'receipt', 'eligibility', 'snapshot'])}</div>
    </div>`;
}

export function explainOutcome(vote: Vote): string {
  if (vote.outcome === 'undetermined') {
    const rival = vote.vote_type === 'runoff' ? ', or a rival is damaged or may be missing' : '';
    return `It cannot be decided: its files are damaged${rival}.`;
  }
  if (isUnfinished(vote)) {
    return "The vote is unfinished: it was still running at this copy's last commit. These are the votes so far.";
  }
  const caveat = mayBeUnfinished(vote)
    ? ' It may be unfinished: this copy does not show that it had ended.'
    : ' This copy does not show whether the vote had ended.';
  return explainCount(vote) + (vote.vote_ended ? '' : caveat);
}

function explainCount(vote: Vote): string {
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
  const [ofYes, ofOther, ofNo] = percentages([yes, other, no]);
  const side = (name: string, votes: number, share: Content): Html =>
    markup`<span class="side ${name}"><strong>${formatCount(votes)}</strong> ${name} ${total > 0 && markup`<span class="faint">${share}</span>`}</span>`;
  return markup`<div class="sides">${side('yes', yes, ofYes)}${other > 0 && side('other', other, ofOther)}${side('no', no, ofNo)}</div>${bar({ yes, other, no })}`;
}

function terms(vote: Vote): Html {
  const { quorum, eligible, start_height: from, end_height: to } = vote;
  const basis = (words: string): Html => markup`<span class="faint">${words}</span>`;
  const byHeader = basis("by its block's header");
  const end = vote.vote_ended ? 'Ended' : isUnfinished(vote) ? 'Due to end' : 'End';
  const rows: Record<string, Content> = {
    Started: markup`${moment(vote.vote_opened_at ?? vote.vote_started_at)}, on version ${vote.voted_version} ${vote.vote_opened_at && byHeader}`,
    [end]: markup`${moment(vote.vote_ended_at)} ${vote.vote_ended_at && (vote.vote_ended_at_estimated ? basis('an estimate, from the usual time between blocks') : byHeader)}`,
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
      <div class="faint">${vote.vote_terms_signed ? 'It covers the options and percentages' : 'It covers only the token, not the options or percentages'}.</div>`,
    Tickets: markup`${check('list', vote.snapshot_check)}
      <div class="faint">The list of eligible tickets is unsigned.</div>`,
  };
  const items = Object.entries(rows).map(
    ([name, value]) => value && markup`<dt>${name}</dt><dd>${value}</dd>`,
  );
  return markup`<dl class="terms">${items}</dl>`;
}

/** The time axis runs from the vote's start to its end, and further if a commit lies outside them. */
function timeSpan(vote: Vote, points: readonly VotePoint[]): [number, number] {
  const known = [vote.vote_opened_at, vote.vote_ended_at].flatMap((time) =>
    time ? Date.parse(time) / 1000 : [],
  );
  const times = [...known, ...points.map(({ x }) => x)];
  return [Math.min(...times), Math.max(...times)];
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
  signersSkipped: boolean;
  byOrder: VotePoint[];
}

function readBallot(vote: Vote, verified: VerifiedProposal): BallotReading {
  const none = (): Record<Verdict, number> => ({ verified: 0, failed: 0, unverifiable: 0 });
  const checks = { voteSigner: none(), receipt: none(), eligibility: none() };
  const byOrder = [{ x: 0, yes: 0, no: 0, total: 0 }];
  const every = Math.ceil(vote.total_votes / MAX_POINTS);
  let [corroborated, yes, no, total] = [0, 0, 0, 0];
  let signersSkipped = false;
  for (const cast of verified.votes()) {
    // A ticket's repeated votes are counted here too, since one of them can be the line that failed.
    checks.voteSigner[cast.signer]++;
    checks.receipt[cast.receiptVerdict]++;
    checks.eligibility[cast.eligibility]++;
    corroborated += Number(cast.corroborated);
    signersSkipped = cast.corroborated === null;
    if (cast.choice === undefined) continue;
    yes += Number(cast.choice === 'yes');
    no += Number(cast.choice === 'no');
    if (++total % every === 0 || total === vote.total_votes)
      byOrder.push({ x: total, yes, no, total });
  }
  return { checks, corroborated, signersSkipped, byOrder };
}
