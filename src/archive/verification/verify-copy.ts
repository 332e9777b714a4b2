/** A whole verification, step by step. */
import pLimit from 'p-limit';
import { RunError } from '../../findings/errors.js';
import type { Ledger } from '../../findings/ledger.js';
import type { Coverage, Report } from '../../findings/report.js';
import { countOf } from '../../findings/text.js';
import { Covers } from '../../git/anchors.js';
import { Users } from '../../governance/users.js';
import type { VerifiedProposal } from '../../governance/verified-proposal.js';
import { checkAgainstChain, readChain } from '../evidence/chain.js';
import type { EvidenceFolder } from '../evidence/folder.js';
import { reportCorruptObjects, tokensOf } from '../input/archive-copy.js';
import { assembleProposal } from './assemble.js';
import { blameKey, buildReport, unmetDemands, withFindings } from './build-report.js';
import { checkProposal, type CheckedProposal, type UncheckedProposal } from './check-proposal.js';
import { checkShared, type Shared } from './check-shared.js';
import { measureCoverage } from './coverage.js';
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
  checked: ReadonlyMap<string, CheckedProposal>;

  shared: Shared;
  evidence: EvidenceFolder | undefined;
  /** Reads a checked proposal again, with its verdicts. By default the users are the evidence's. */
  load(token: string, users?: Users): Promise<VerifiedProposal>;
}

interface Plan extends VerifyOptions {
  evidenceFolder: EvidenceFolder | undefined;
  /** Check all anchors and shared files even when only some proposals are selected. */
  wholeHistory: boolean;
}

/** A selection's proposals, and those outside it that it rests on, which are not counted. */
interface Reading {
  selected: CheckedProposal[];
  checked: CheckedProposal[];
  /** Of every selected proposal, checked or not. */
  ledgers: Ledger[];
  supporting: UncheckedProposal[];
  relatives: Relatives;
  /** Those whose files the copy lacks. */
  unread: string[];
}

export async function verifyCopy(run: Run, plan: Plan): Promise<Verification> {
  const tokens = selectTokens(run.copy.onlyTokens ?? tokensOf(run.copy), plan.tokens);
  run.chain = await readChain(run, plan.evidenceFolder, run.copy.ledger);
  const [reading, shared] = await checkEachPart(run, tokens, plan);
  await checkAcrossProposals(run, reading, shared, plan.evidenceFolder);

  const timeline = run.copy.history?.timeline;
  const covers = new Covers(timeline?.commits ?? [], shared.anchors);

  settleOutcomes(run.copy, reading.checked, reading.unread);
  const report = reportOn(run, reading, measureCoverage(reading.selected, timeline, covers), plan);

  const checked = new Map(reading.selected.map((proposal) => [proposal.token, proposal]));
  const known = new Users(plan.evidenceFolder?.users);
  const load = (token: string, users = known): Promise<VerifiedProposal> =>
    assembleProposal(run, checked.get(token) as CheckedProposal, covers, users);
  return { run, report, tokens, checked, shared, evidence: plan.evidenceFolder, load };
}

/** Each proposal by itself, and the anchors: all of them, or those that cover what was read. */
async function checkEachPart(run: Run, tokens: string[], plan: Plan): Promise<[Reading, Shared]> {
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
  const unread = [
    ...[...relatives].flatMap(([token, relative]) => (relative ? [] : token)),
    ...supporting.filter((result) => !wasChecked(result)).map(({ token }) => token),
  ];
  const checked = [...selected, ...supporting.filter(wasChecked)];
  const ledgers = results.map(({ ledger }) => ledger);
  return { selected, checked, ledgers, supporting, relatives, unread };
}

async function checkAcrossProposals(
  run: Run,
  { selected, checked, relatives }: Reading,
  { anchors }: Shared,
  evidence: EvidenceFolder | undefined,
): Promise<void> {
  const ballots = checked.flatMap(({ ballot, ledger }) => (ballot ? { ballot, ledger } : []));
  const { evidenceHasAnchors } = await checkAgainstChain(run, evidence, ballots, anchors);
  checkSignersAcross(checked);
  checkCollisions(selected, tokensOf(run.copy));
  checkLinks(run, selected, relatives);
  settleDoubts(checked, run.copy.history?.timeline, anchors, evidenceHasAnchors);
}

function reportOn(run: Run, reading: Reading, coverage: Coverage, plan: Plan): Report {
  reportStateOfCopy(run, reading.checked.length);
  const report = buildReport(
    run,
    reading.selected,
    [run.copy.ledger, ...reading.ledgers],
    coverage,
  );
  // The selection's results rest on these proposals, so their errors are this run's too.
  const theirs = reading.supporting.flatMap(({ ledger }) => ledger.findings());
  const borrowed = blameKey(theirs, report.checks.receipt, run.trust).filter(
    ({ token, severity }) => token && severity === 'error',
  );
  return withFindings(report, [
    ...borrowed,
    ...unmetDemands(report.checks, report.source.commit, plan),
  ]);
}

function wasChecked(result: CheckedProposal | UncheckedProposal): result is CheckedProposal {
  return 'counts' in result;
}

async function checkAll(
  run: Run,
  tokens: readonly string[],
  { onProgress }: VerifyOptions,
): Promise<(CheckedProposal | UncheckedProposal)[]> {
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

function reportStateOfCopy({ copy, repairs, missingObjects }: Run, checked: number): void {
  const { ledger, history } = copy;
  repairs.reportTo(ledger);
  if (copy.mayLackProposals || checked < tokensOf(copy).length) {
    const message = `signatures and signers were compared only among ${countOf(checked, 'proposal')}, so a vote copied from another would go unseen without history or evidence`;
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
