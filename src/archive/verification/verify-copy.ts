/** A whole verification, step by step. */
import pLimit from 'p-limit';
import { RunError } from '../../findings/errors.js';
import { Ledger } from '../../findings/ledger.js';
import { compareText, countOf } from '../../findings/text.js';
import { Covers, rankAnchors, type AnchorRanks } from '../../git/anchors.js';
import { checkAgainstChain, readChain } from '../evidence/chain.js';
import type { EvidenceFolder } from '../evidence/folder.js';
import {
  copyForRecord,
  publishedCommits,
  reportCorruptObjects,
  tokensOf,
} from '../input/archive-copy.js';
import type { CheckedProposal, ProposalResult } from './check-proposal.js';
import { checkProposal, wasChecked } from './check-proposal.js';
import { checkShared, type SharedFiles } from './check-shared.js';
import { checkBranch } from './check-unpublished.js';
import { measureCoverage } from './coverage.js';
import type { VerifyOptions } from './options.js';
import { settleOutcomes } from './outcomes.js';
import {
  checkCollisions,
  checkLinks,
  dependenciesOf,
  findRelatives,
  type Relatives,
} from './relations.js';
import type { Run } from './run.js';
import { checkSignersAcross } from './signers.js';
import { settleDoubts } from './vouching.js';

/** A copy after every check. It has private records in it, so outputs take a view of it. */
export interface CheckedCopy {
  run: Run;
  /** The tokens that were asked for, in order. */
  selection: readonly string[];
  /** In the order of their tokens: the selection, and the records that were checked beside it. */
  results: ProposalResult[];
  shared: SharedFiles;
  evidence: EvidenceFolder | undefined;
  ranks: AnchorRanks;
  covers: Covers;
}

interface Plan extends Pick<VerifyOptions, 'onProgress'> {
  selection: readonly string[];
  evidence: EvidenceFolder | undefined;
  /** Check all anchors and shared files even when only some proposals are selected. */
  wholeHistory: boolean;
}

interface Reading {
  selected: ProposalResult[];
  /** The proposals outside the selection that it rests on. */
  supporting: ProposalResult[];
  relatives: Relatives;
}

export async function examineCopy(run: Run, plan: Plan): Promise<CheckedCopy> {
  const { selection, evidence } = plan;
  const timeline = run.copy.history?.timeline;
  run.chain = await readChain(run, evidence, run.copy.ledger);
  const published = selection.filter((token) => !run.copy.branches.has(token));
  const [[reading, shared], unpublished] = await Promise.all([
    checkEachPart(run, published, plan),
    checkBranches(run),
  ]);
  const results = [...reading.selected, ...reading.supporting];
  const checked = results.filter(wasChecked);
  await checkAcrossProposals(run, reading, checked, shared, evidence);

  const ranks = rankAnchors(shared.anchors);
  const covers = new Covers(timeline?.commits ?? [], shared.anchors, ranks);
  for (const proposal of checked) proposal.coverage = measureCoverage(proposal, timeline, covers);
  settleOutcomes(run.copy, checked, unreadIn(reading));
  reportStateOfCopy(run, checked.length);
  run.copy.refuseIfChanged?.();
  results.push(...unpublished);
  results.sort((a, b) => compareText(a.token, b.token));
  return { run, selection, results, shared, evidence, ranks, covers };
}

/** Checks each proposal alone, and the anchors. A selection needs only the anchors that could date it. */
async function checkEachPart(
  run: Run,
  tokens: readonly string[],
  plan: Plan,
): Promise<[Reading, SharedFiles]> {
  const isSelection =
    tokens.length < tokensOf(run.copy).length || run.copy.onlyTokens !== undefined;
  if (!isSelection || plan.wholeHistory) {
    return Promise.all([checkProposals(run, tokens, plan), checkShared(run)]);
  }
  const reading = await checkProposals(run, tokens, plan);
  return [
    reading,
    await checkShared(run, [...tokens, ...reading.supporting.map(({ token }) => token)]),
  ];
}

async function checkProposals(run: Run, tokens: readonly string[], plan: Plan): Promise<Reading> {
  const results = await checkAll(run, tokens, plan);
  const selected = results.filter(wasChecked);
  if (selected.length === 0 && results.length > 0 && !results.some((r) => r.ledger.hasErrors)) {
    throw new RunError('input', "the partial clone lacks every proposal's files; use a full clone");
  }
  const relatives = await findRelatives(run, selected);
  const supporting = await checkAll(run, dependenciesOf(selected, relatives), {});
  return { selected: results, supporting, relatives };
}

/**
 * Every unpublished record, whatever the selection, since a fault in one fails the run. They are
 * compared only with each other, so that no finding about a published record can tell of them.
 */
async function checkBranches(run: Run): Promise<ProposalResult[]> {
  const { copy } = run;
  if (copy.branches.size === 0) return [];
  const commits = publishedCommits(copy);
  const results: ProposalResult[] = [];
  for (const [token, branch] of copy.branches) {
    const result = await checkProposal(
      { ...run, copy: copyForRecord(copy, token) },
      token,
      () => undefined,
    );
    checkBranch(result.ledger, branch, commits);
    results.push(result);
  }
  const checked = results.filter(wasChecked);
  checkSignersAcross(checked);
  checkCollisions(checked, [...tokensOf(copy), ...copy.branches.keys()]);
  for (const record of checked) {
    // No anchor covers a branch, so history vouches for nothing in it.
    record.ledger.settle();
    record.coverage = measureCoverage(record, undefined, new Covers([], []));
  }
  return results;
}

/** The proposals that a selection may rest on, and whose files the copy lacks. */
function unreadIn({ relatives, supporting }: Reading): string[] {
  return [
    ...[...relatives].flatMap(([token, relative]) => (relative ? [] : token)),
    ...supporting.filter((result) => !wasChecked(result)).map(({ token }) => token),
  ];
}

async function checkAcrossProposals(
  run: Run,
  reading: Reading,
  checked: readonly CheckedProposal[],
  { anchors }: SharedFiles,
  evidence: EvidenceFolder | undefined,
): Promise<void> {
  const selected = reading.selected.filter(wasChecked);
  const ballots = checked.flatMap(({ ballot, ledger }) => (ballot ? { ballot, ledger } : []));
  const { evidenceHasAnchors } = await checkAgainstChain(run, evidence, ballots, anchors);
  if (evidenceHasAnchors) checkEvidenceIsRelated(run, checked);
  checkSignersAcross(checked);
  checkCollisions(selected, tokensOf(run.copy));
  checkLinks(run, selected, reading.relatives);
  settleDoubts(checked, run.copy.history?.timeline, anchors, evidenceHasAnchors);
}

/**
 * Evidence may lack some transactions. If it has other anchors and none of this copy's transactions,
 * then one of the two is another server's, and the pin would otherwise seem to have matched.
 */
function checkEvidenceIsRelated({ pins, copy }: Run, checked: readonly CheckedProposal[]): void {
  if (pins.evidence === undefined) return;
  const ledgers = [copy.ledger, ...checked.map(({ ledger }) => ledger)];
  const totals = [Ledger.total(ledgers, 'anchorTransaction'), Ledger.total(ledgers, 'voteSigner')];
  if (totals.some(({ verified, failed }) => verified + failed > 0)) return;
  if (!totals.some(({ reasons }) => reasons?.notInEvidence)) return;
  const message =
    '--evidence has other anchors, and none of the transactions that were looked for, so nothing ties this input to it; run lookup on this input, or leave it out';
  copy.ledger.report('evidence.mismatch', {}, message);
}

async function checkAll(
  run: Run,
  tokens: readonly string[],
  { onProgress }: Pick<Plan, 'onProgress'>,
): Promise<ProposalResult[]> {
  // One proposal is read while the others keep the workers busy. The limit bounds the memory.
  const limit = pLimit(run.pool.jobs === 1 ? 1 : 2 + Math.ceil(run.pool.jobs / 4));
  const progress = { phase: 'verifying', done: 0, total: tokens.length, votes: 0 };
  const advance = (votes: number, share: number): void => {
    progress.votes += votes;
    progress.done += share;
    onProgress?.({ ...progress });
  };
  try {
    return await limit.map(tokens, async (token) => {
      let done = 0;
      const result = await checkProposal(run, token, (votes, share) => {
        done += share;
        advance(votes, share);
      });
      advance(0, 1 - done);
      return result;
    });
  } finally {
    limit.clearQueue();
  }
}

function reportStateOfCopy({ copy, pins, repairs, missingObjects }: Run, checked: number): void {
  const { ledger, history } = copy;
  if (copy.hasIdentityFile && pins.serverKey === undefined) {
    const message =
      "the server's identity.json lies with its data, and was not used; if you trust it, name it with --server-key to check the receipts";
    ledger.report('copy.identityFile', {}, message);
  }
  repairs.reportTo(ledger);
  if (copy.mayLackProposals || checked < tokensOf(copy).length) {
    const message = `signatures and signers were compared only among ${countOf(checked, 'proposal')}, so a vote copied from another would go unseen without history or evidence`;
    ledger.report('copy.selection', {}, message);
  }
  if (!history) return;
  reportCorruptObjects(ledger, history.faults);
  for (const { id, isMerge } of history.timeline.commits) {
    if (!isMerge) continue;
    const message = `commit ${id} is a merge; only its first parent was followed`;
    ledger.report('history.merge', { values: { commit: id } }, message);
  }
  const missing = new Set([...missingObjects, ...history.faults.missing]).size;
  if (missing === 0) return;
  const message =
    history.shallow && !history.timeline.hasEveryCommit
      ? 'the clone is shallow; run git fetch --unshallow, or check out with fetch-depth: 0'
      : `git lacks at least ${countOf(missing, 'object')}, as in a partial or damaged clone; clone again, without --filter`;
  ledger.report('copy.incompleteHistory', {}, message);
}
