/** A whole verification, step by step. */
import pLimit from 'p-limit';
import { RunError } from '../../findings/errors.js';
import type { Report } from '../../findings/report.js';
import { countOf } from '../../findings/text.js';
import { Users } from '../../governance/users.js';
import type { VerifiedProposal } from '../../governance/verified-proposal.js';
import { Covers, type Anchor } from '../../git/anchors.js';
import type { EvidenceFolder } from '../evidence/folder.js';
import { reportCorruptObjects, tokensOf } from '../input/archive-copy.js';
import { assembleProposal } from './assemble.js';
import { blameKey, buildReport, unmetDemands, withFindings } from './build-report.js';
import { checkAgainstChain } from '../evidence/chain.js';
import { measureCoverage } from './coverage.js';
import { examineProposal, type Examined, type Unexamined } from './check-proposal.js';
import { examineShared, type Shared } from './check-shared.js';
import { selectTokens, type VerifyOptions } from './options.js';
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

  const reading = readProposals(run, tokens, plan);
  const [{ results, selected, relatives, supporting }, shared] = await Promise.all([
    reading,
    isSelection && !plan.wholeHistory
      ? reading.then(({ supporting }) =>
          examineShared(run, [...tokens, ...supporting.map(({ token }) => token)]),
        )
      : examineShared(run),
  ]);
  const examined = [...selected, ...supporting.filter(wasExamined)];

  const ballots = examined.flatMap(({ ballot, ledger }) => (ballot ? { ballot, ledger } : []));
  await checkAgainstChain(run, plan.evidenceFolder, ballots, shared.anchors);
  checkSignersAcross(examined);
  checkCollisions(selected, allTokens);
  checkLinks(run, selected, relatives);

  const timeline = copy.history?.timeline;
  const covers = new Covers(timeline?.commits ?? [], shared.anchors);
  settleDoubts(examined, timeline, covers);
  const unread = [
    ...[...relatives].flatMap(([token, relative]) => (relative ? [] : token)),
    ...supporting.filter((result) => !wasExamined(result)).map(({ token }) => token),
  ];
  settleOutcomes(copy, examined, unread);
  const coverage = measureCoverage(selected, timeline, covers);
  reportStateOfCopy(run, examined.length);
  const ledgers = [copy.ledger, ...results.map(({ ledger }) => ledger)];
  const report = buildReport(run, selected, ledgers, coverage);

  // The selection's results rest on these proposals, so their errors are this run's too.
  const borrowed = supporting
    .flatMap(({ ledger }) => ledger.findings())
    .filter(({ severity }) => severity === 'error');
  const demands = unmetDemands(report.checks, report.source.commit, plan);
  const byToken = new Map(selected.map((proposal) => [proposal.token, proposal]));
  const users = new Users(plan.evidenceFolder?.users);
  return {
    run,
    report: withFindings(report, [
      ...blameKey(borrowed, report.checks.receipt, run.trust).filter(({ token }) => token),
      ...demands,
    ]),
    tokens,
    examined: byToken,
    anchors: shared.anchors,
    shared,
    evidence: plan.evidenceFolder,
    load: (token) => assembleProposal(run, byToken.get(token) as Examined, covers, users),
  };
}

interface Reading {
  results: (Examined | Unexamined)[];
  selected: Examined[];
  relatives: Relatives;
  /** Proposals outside the selection that it rests on. They are not counted. */
  supporting: (Examined | Unexamined)[];
}

async function readProposals(run: Run, tokens: readonly string[], plan: Plan): Promise<Reading> {
  const results = await examineAll(run, tokens, plan);
  const selected = results.filter(wasExamined);
  if (selected.length === 0 && results.length > 0 && !results.some((r) => r.ledger.hasErrors)) {
    throw new RunError('input', "the partial clone lacks every proposal's files; use a full clone");
  }
  const relatives = await findRelatives(run, selected);
  const supporting = await examineAll(run, dependenciesOf(selected, relatives), {});
  return { results, selected, relatives, supporting };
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

function reportStateOfCopy({ copy, repairs, missingObjects }: Run, examined: number): void {
  const { ledger, history } = copy;
  repairs.reportTo(ledger);
  if (copy.mayLackProposals || examined < tokensOf(copy).length) {
    const message = `signatures and signers were compared only among ${countOf(examined, 'proposal')}, so a vote copied from another would go unseen without history or evidence`;
    ledger.report('copy.selection', {}, message);
  }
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
