/** A whole verification, step by step. */
import pLimit from 'p-limit';
import { RunError } from '../../findings/errors.js';
import type { Report } from '../../findings/report.js';
import { countOf } from '../../findings/text.js';
import { Users } from '../../governance/users.js';
import type { VerifiedProposal } from '../../governance/verified-proposal.js';
import { Covers, type Anchor } from '../../history/anchors.js';
import type { EvidenceFolder } from '../../remote/evidence-folder.js';
import { reportCorruptObjects, tokensOf } from '../input/archive-copy.js';
import { assembleProposal } from './assemble.js';
import { buildReport, unmetDemands, withFindings } from './build-report.js';
import { checkAgainstChain } from './chain-evidence.js';
import { measureCoverage } from './coverage.js';
import { examineProposal, type Examined, type Unexamined } from './examine-proposal.js';
import { examineShared, type Shared } from './examine-shared.js';
import { selectTokens, type VerifyOptions } from './options.js';
import { checkCollisions, checkLinks, peek, settleRunoffs, type Relative } from './relations.js';
import type { Run } from './run.js';

export interface Verification {
  run: Run;
  report: Report;
  /** The selected tokens, in order. */
  tokens: string[];
  /** By token. A proposal that a partial clone lacks is not here. */
  examined: ReadonlyMap<string, Examined>;
  anchors: Anchor[];
  shared: Shared;
  evidence: EvidenceFolder | undefined;
  /** Reads an examined proposal again, with its verdicts. */
  load(token: string): Promise<VerifiedProposal>;
}

export interface Plan extends VerifyOptions {
  evidenceFolder: EvidenceFolder | undefined;
  /** Check all anchors and shared files even when only some proposals are selected. */
  wholeHistory: boolean;
}

export async function verifyCopy(run: Run, plan: Plan): Promise<Verification> {
  const { copy } = run;
  const allTokens = tokensOf(copy);
  const tokens = selectTokens(copy.onlyTokens ?? allTokens, plan.tokens);
  const isSelection = tokens.length < allTokens.length || copy.onlyTokens !== undefined;

  const [results, shared] = await Promise.all([
    examineAll(run, tokens, plan),
    examineShared(run, isSelection && !plan.wholeHistory ? tokens : undefined),
  ]);
  const selected = results.filter(wasExamined);
  if (selected.length === 0 && results.length > 0 && !results.some((r) => r.ledger.hasErrors)) {
    throw new RunError('input', "the partial clone lacks every proposal's files; use a full clone");
  }

  const relatives = await findRelatives(run, selected, allTokens);
  const rivals = await examineAll(run, rivalsOf(selected, relatives), {});
  const examined = [...selected, ...rivals.filter(wasExamined)];
  const ballots = examined.flatMap(({ ballot, ledger }) => (ballot ? { ballot, ledger } : []));
  await checkAgainstChain(run, plan.evidenceFolder, ballots, shared.anchors);
  checkCollisions(selected, allTokens);
  checkLinks(run, selected, relatives);
  const allKnown = [...relatives.values()].every(Boolean) && rivals.every(wasExamined);
  settleRunoffs(examined, allKnown && !copy.mayLackProposals);

  const timeline = copy.history?.timeline;
  const covers = new Covers(timeline?.commits ?? [], shared.anchors);
  const coverage = measureCoverage(selected, timeline, covers);
  reportStateOfCopy(run);
  const ledgers = [copy.ledger, ...results.map(({ ledger }) => ledger)];
  const report = buildReport(run, selected, ledgers, coverage);

  const byToken = new Map(selected.map((proposal) => [proposal.token, proposal]));
  const users = new Users(plan.evidenceFolder?.users);
  return {
    run,
    report: withFindings(report, unmetDemands(report.checks, report.source.commit, plan)),
    tokens,
    examined: byToken,
    anchors: shared.anchors,
    shared,
    evidence: plan.evidenceFolder,
    load: (token) => assembleProposal(run, byToken.get(token) as Examined, covers, users),
  };
}

function wasExamined(result: Examined | Unexamined): result is Examined {
  return 'counts' in result;
}

async function examineAll(
  run: Run,
  tokens: readonly string[],
  { onProgress }: VerifyOptions,
): Promise<(Examined | Unexamined)[]> {
  // One is being read while the others keep the workers fed. This bounds the memory.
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
      const result = await examineProposal(run, token, (votes, share) => {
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

/** Every proposal of the archive, if a selected one has a link; else only the selected ones. */
async function findRelatives(
  run: Run,
  selected: readonly Examined[],
  allTokens: readonly string[],
): Promise<Map<string, Relative | undefined>> {
  const relatives = new Map<string, Relative | undefined>(
    selected.map(({ token, isRfp, vote }) => [token, { isRfp, runoffOf: vote?.runoffOf }]),
  );
  if (selected.some(({ links }) => links.length > 0)) {
    for (const token of allTokens) {
      if (!relatives.has(token)) relatives.set(token, await peek(run, token));
    }
  }
  return relatives;
}

/** A runoff's outcome needs the votes of the submissions that were not selected, too. */
function rivalsOf(
  selected: readonly Examined[],
  relatives: ReadonlyMap<string, Relative | undefined>,
): string[] {
  const runoffs = new Set(selected.flatMap(({ vote }) => vote?.runoffOf ?? []));
  const own = new Set(selected.map(({ token }) => token));
  return [...relatives]
    .filter(([token, relative]) => !own.has(token) && runoffs.has(relative?.runoffOf ?? ''))
    .map(([token]) => token);
}

function reportStateOfCopy({ copy, repairs, missingObjects }: Run): void {
  const { ledger, history } = copy;
  repairs.reportTo(ledger);
  if (!history) return;
  reportCorruptObjects(ledger, history.faults);
  for (const { id, isMerge } of history.timeline.commits) {
    if (!isMerge) continue;
    ledger.report(
      'history.merge',
      {},
      `commit ${id} is a merge; only its first parent was followed`,
    );
  }
  const missing = new Set([...missingObjects, ...history.faults.missing]).size;
  if (missing === 0) return;
  const message =
    history.shallow && !history.timeline.hasEveryCommit
      ? 'the clone is shallow; run git fetch --unshallow, or check out with fetch-depth: 0'
      : `git lacks at least ${countOf(missing, 'object')}, as in a partial or damaged clone; clone again, without --filter`;
  ledger.report('copy.incompleteHistory', {}, message);
}
