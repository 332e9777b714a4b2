/** Adds up the records of a view for its report. */
import type { Counts, Coverage, Covered, ProposalSummary } from '../../findings/report.js';
import type { ArchiveFacts } from '../../verdict/examination.js';
import type { CheckedProposal } from './check-proposal.js';
import { growthSince } from './growth.js';
import type { CheckedCopy } from './verify-copy.js';

export function archiveFactsOf(
  { run, results, evidence }: CheckedCopy,
  selected: readonly CheckedProposal[],
): ArchiveFacts {
  const sum = (key: keyof Counts): number =>
    selected.reduce((total, { counts }) => total + (counts[key] ?? 0), 0);
  const covered = (key: keyof Coverage): Covered => ({
    anchored: selected.reduce((total, { coverage }) => total + coverage[key].anchored, 0),
    unanchored: selected.reduce((total, { coverage }) => total + coverage[key].unanchored, 0),
  });
  const timeline = run.copy.history?.timeline;
  const liveLines = sum('liveLines');
  const unpublished =
    results.filter(({ isPublished }) => !isPublished).length + run.copy.absentUnpublished;
  return {
    commit: timeline?.head.id ?? null,
    hasWholeHistory: timeline?.complete ?? false,
    growthSince: (commit) => growthSince(commit, timeline, selected),
    evidence: run.pins.evidence !== undefined ? 'given' : evidence ? 'carried' : 'none',
    counts: {
      proposals: sum('proposals'),
      versions: sum('versions'),
      comments: sum('comments'),
      likes: sum('likes'),
      censors: sum('censors'),
      ballotLines: sum('ballotLines'),
      votes: sum('votes'),
      ...(liveLines > 0 && { liveLines }),
      ...(unpublished > 0 && { unpublished }),
    },
    coverage: {
      files: covered('files'),
      commentLines: covered('commentLines'),
      ballotLines: covered('ballotLines'),
    },
    proposals: selected.map(summarize),
    impliedMaturities: selected.flatMap(({ vote }) => (vote ? [vote.impliedMaturity] : [])),
  };
}

function summarize(proposal: CheckedProposal): ProposalSummary {
  const { token, name, status, counts, ledger, vote } = proposal;
  const tally = Object.fromEntries(vote?.tally.results.map(({ id, votes }) => [id, votes]) ?? []);
  return {
    token,
    name,
    status,
    versions: counts.versions,
    hasErrors: ledger.hasErrors,
    vote: vote ? { eligible: vote.tally.eligible, tally, outcome: vote.outcome } : null,
  };
}
