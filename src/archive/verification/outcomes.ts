/**
 * A conclusion is as weak as its weakest input. An outcome rests on the terms, the snapshot, the
 * ballot and, in a runoff, every rival. Only this file ever decides one.
 */
import type { Ledger } from '../../findings/ledger.js';
import { shortToken } from '../../findings/text.js';
import { messageLines } from '../../git/objects.js';
import type { Timeline } from '../../git/timeline.js';
import { decideRunoff, type RunoffResult } from '../../governance/runoff.js';
import { journalAt, TOKEN } from '../../legacy/layout.js';
import type { ArchiveCopy } from '../input/archive-copy.js';
import type { CheckedProposal } from './check-proposal.js';
import type { CheckedVote } from './check-vote.js';

type Voted = CheckedProposal & { vote: CheckedVote };

/** `unread` are the proposals whose files the copy lacks. Any of them could be a rival in a runoff. */
export function settleOutcomes(
  copy: ArchiveCopy,
  checked: readonly CheckedProposal[],
  unread: readonly string[],
): void {
  const runoffs = new Map<string, Voted[]>();
  for (const proposal of checked) {
    if (!hasVote(proposal)) continue;
    const { runoffOf, tally } = proposal.vote;
    if (runoffOf) runoffs.set(runoffOf, [...(runoffs.get(runoffOf) ?? []), proposal]);
    else if (hasFirmTally(copy, proposal))
      proposal.vote.outcome = tally.passes ? 'approved' : 'rejected';
  }
  for (const [rfp, submissions] of runoffs) {
    const isWhole = hasEveryRival(copy, rfp, submissions, checked, unread);
    settleRunoff(copy, `the runoff of ${shortToken(rfp)}`, submissions, isWhole);
  }
}

function hasVote(proposal: CheckedProposal): proposal is Voted {
  return proposal.vote !== undefined;
}

/** Errors in comments cannot change a vote. An empty snapshot is damage: no pool was ever empty. */
function isSound({ ledger, vote }: CheckedProposal): boolean {
  const bearsOnVote = (path = ''): boolean => journalAt(path) !== 'comments';
  return !ledger.hasErrorsAt(bearsOnVote) && vote?.tally.eligible !== 0;
}

function hasFirmTally(copy: ArchiveCopy, proposal: Voted): boolean {
  const wasUndetermined = copy.badNews?.(proposal.token).wasUndetermined;
  return isSound(proposal) && !proposal.vote.snapshot.isContradicted && !wasUndetermined;
}

function hasEveryRival(
  copy: ArchiveCopy,
  rfp: string,
  submissions: readonly Voted[],
  checked: readonly CheckedProposal[],
  unread: readonly string[],
): boolean {
  const own = new Set(submissions.map(({ token }) => token));
  const others = checked.filter(({ token }) => !own.has(token));
  const linksHere = ({ links }: CheckedProposal): boolean =>
    links.some(({ target }) => target === rfp);
  const started = startedTogether(copy.history?.timeline, submissions);
  if (started) {
    const hasDamagedSibling = others.some((other) => linksHere(other) && !isSound(other));
    return started.every((token) => own.has(token)) && !hasDamagedSibling;
  }
  // Damage can erase a link, and the server put every public submission to the vote.
  const couldBeRival = (other: CheckedProposal): boolean =>
    !isSound(other) || (linksHere(other) && other.status === 'public');
  return !copy.mayLackProposals && unread.length === 0 && !others.some(couldBeRival);
}

/** The server started a whole runoff in one commit, so history names the rivals, present or not. */
function startedTogether(
  timeline: Timeline | undefined,
  submissions: readonly Voted[],
): string[] | undefined {
  const [start, ...others] = new Set(submissions.map(({ vote }) => vote.startCommit));
  if (!timeline || start === undefined || others.length > 0) return undefined;
  const [subject] = messageLines(timeline.commitAt(start));
  if (!subject?.startsWith('Update record metadata multi ')) return undefined;
  const changedThen = (name: string): boolean =>
    timeline.statesOf(name).some(({ commit }) => commit === start);
  return timeline.names().filter((name) => TOKEN.test(name) && changedThen(name));
}

function settleRunoff(
  copy: ArchiveCopy,
  runoff: string,
  submissions: readonly Voted[],
  isWhole: boolean,
): void {
  const isDecided = isWhole && submissions.every((each) => hasFirmTally(copy, each));
  const result = decideRunoff(
    submissions.map(({ token, status, vote }) => ({
      token,
      archived: status === 'archived',
      tally: vote.tally,
    })),
  );
  for (const submission of submissions) {
    const { token, status, vote, ledger } = submission;
    const couldWin = vote.tally.passes && status !== 'archived';
    if (isDecided || (hasFirmTally(copy, submission) && !couldWin))
      vote.outcome = result.outcomes.get(token) ?? 'rejected';
    if (isDecided) reportRunoff(ledger, token, runoff, result, submissions[0] === submission);
    else if (couldWin) {
      const message = `its tally passes, but a submission in ${runoff} has errors, has a snapshot that the chain contradicts, or may be absent`;
      ledger.report('runoff.undetermined', { path: token }, message);
    }
  }
}

/** What is true of the whole runoff is told once, at its first submission. */
function reportRunoff(
  ledger: Ledger,
  token: string,
  runoff: string,
  { leaders, oldLeaders }: RunoffResult,
  isFirst: boolean,
): void {
  const place = { path: token };
  const names = (tokens: string[]): string => tokens.map(shortToken).join(' and ') || 'none';
  if (leaders.length > 1 && leaders.includes(token)) {
    const spot = { ...place, values: { leaders: leaders.map(shortToken).join() } };
    ledger.report('runoff.tie', spot, `${names(leaders)} tie in ${runoff}; none is approved`);
  }
  if (isFirst && leaders.length === 0)
    ledger.report('runoff.noWinner', place, `${runoff} has no winner`);
  if (isFirst && oldLeaders) {
    const message = `in ${runoff}, net yes votes put ${names(leaders)} first; the old server, which compared yes votes alone, would have put ${names(oldLeaders)}`;
    ledger.report('runoff.oldRuleDiffers', place, message);
  }
}
