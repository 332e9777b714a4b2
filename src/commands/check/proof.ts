/** Checks a file from `prove`, with nothing else at hand. */
import { chainFor, parseInclusion } from '../../archive/evidence/block-files.js';
import {
  findTransactions,
  noteCarriedEvidence,
  reportMissingTransaction,
  rootsOf,
} from '../../archive/evidence/transactions.js';
import { checkOnChain } from '../../checks/chain/block.js';
import { Chain } from '../../checks/chain/chain.js';
import { checkToken } from '../../checks/context.js';
import { checkDiscussionEntry, checkParent } from '../../checks/discussion.js';
import { sha256Hex } from '../../crypto/hash.js';
import { parseTransaction, type Transaction } from '../../decred/transaction.js';
import { attempt, FormatError } from '../../findings/errors.js';
import { Ledger } from '../../findings/ledger.js';
import { statement, type Statement } from '../../findings/statement.js';
import { printable, quote } from '../../findings/text.js';
import { decode } from '../../io/shape.js';
import { linesOf, parseBallotLine, parseDiscussionLine, type Line } from '../../legacy/journal.js';
import { roleOf } from '../../legacy/layout.js';
import { resolveParent } from '../../legacy/proposal.js';
import { proofFileShape, type ProofFile } from '../../migrated/format/proof-file.js';
import {
  carriedNeighbours,
  readNeighbours,
  type Neighbours,
} from '../../migrated/proof-neighbours.js';
import { chainStatements, isRenewed } from '../../migrated/proof.js';
import type { GitClaim } from '../../tstore/timestamps/git-proof.js';
import { verifyTimestamp } from '../../tstore/timestamps/verify.js';
import type { Pins } from '../../verdict/pins.js';
import { checkResultOf, type CheckResult } from '../../verdict/verdict.js';
import {
  keyStatement,
  notePinsOfDates,
  openFileContext,
  pinsUsedIn,
  type FileContext,
  type ProposalContext,
} from './file-context.js';
import { proposalStatements, unsignedStatement } from './proof-meaning.js';
import { checkRenewed } from './renewed-proof.js';
import { checkProvenVote, type FileVote } from './votes.js';

type Transactions = ReadonlyMap<string, Transaction>;

export function checkProof(json: unknown, path: string, pins: Pins): CheckResult {
  const context = openFileContext(pins, path, new Ledger());
  const { ledger } = context;
  const shown = attempt(() => checkClaims(context, json));
  if (shown instanceof FormatError) ledger.report('proof.invalid', { path }, shown.message);
  const statements = shown instanceof FormatError || ledger.hasErrors ? [] : shown;
  const { verified, failed, unverifiable } = Ledger.total([ledger], 'receipt');
  const key =
    verified + failed + unverifiable > 0
      ? keyStatement(context)
      : statement('Server key', 'none was used');
  return checkResultOf(pins, 'proof', {
    ledgers: [ledger],
    statements: [...statements, key],
    usedPins: pinsUsedIn(context),
  });
}

/** Gives what the proof shows, in words. Throws a FormatError unless it is of its subject. */
function checkClaims(file: FileContext, json: unknown): Statement[] {
  const proof = decode(proofFileShape, json);
  const { ledger, place, network } = file;
  if (proof.network !== network.name) {
    const message = `it says it is from ${proof.network}, not ${network.name}; if you expect that, pass --network ${proof.network}`;
    ledger.report('network.mismatch', place, message);
    return [];
  }
  const result = verifyTimestamp(proof.timestamp);
  if (result.state !== 'anchored' || !(result.git || isRenewed(proof))) {
    const message =
      result.state === 'invalid' ? result.problem : 'it has no anchored proof of its data';
    ledger.failed('timestamp', { code: 'timestamp.invalid', ...place, message });
    return [];
  }
  ledger.verified('timestamp');

  const transactions = transactionsOf(proof, file);
  const context = { ...file, token: proof.token };
  if (result.git && proof.content !== undefined)
    throw new FormatError('content: a git proof holds its own');
  const carried = carriedNeighbours(json);
  const neighbours = result.git && readNeighbours(proof, result.git.bytes, carried);
  if (carried.length !== (neighbours?.used.length ?? 0))
    throw new FormatError('it carries a file that its commit does not have beside its subject');
  const subject =
    result.git && neighbours
      ? [
          ...checkSubject(context, proof, { ...result.git, ...neighbours }, transactions),
          ...unsignedStatement(neighbours.name, neighbours.start),
          statement('Commit', `${result.git.commit.id} (the proof up to here rests on SHA-1)`),
        ]
      : checkRenewed(context, proof, transactions);
  return [...subject, ...checkDate(context, proof, transactions)];
}

/** Checks the transaction and the block. With `--evidence`, the proof's own are ignored. */
function checkDate(
  context: FileContext,
  proof: ProofFile,
  transactions: Transactions,
): Statement[] {
  const { ledger, network, evidence, place } = context;
  const { txid, merkleroot } = proof.timestamp;
  const carried = proof.block === undefined ? undefined : parseInclusion(proof.block);
  const chain =
    evidence === undefined && carried && network.genesis
      ? new Chain(network.checkpoints, [], new Map([[txid, carried]]))
      : chainFor(ledger, network, evidence);
  const [kind, absent] = isRenewed(proof)
    ? (['renewal', 'offline'] as const)
    : (['anchor', 'noEvidence'] as const);
  const claim = { txid, merkleroot, chainTime: proof.chaintimestamp, ...place };
  const dated = checkOnChain(ledger, kind, claim, rootsOf(transactions.get(txid)) ?? absent, chain);
  if (evidence !== undefined && !transactions.has(txid))
    reportMissingTransaction(ledger, txid, place);
  notePinsOfDates(context, chain, transactions.has(txid) ? [txid] : []);
  const lines = chainStatements(proof, dated);
  if (evidence !== undefined || dated.verdict === 'verified') return lines;
  return [
    ...lines,
    ...(transactions.size > 0 ? [noteCarriedEvidence(ledger, 'transactions')] : []),
    statement(
      'Network',
      `${proof.network}, as the proof says; look for the transaction on that chain`,
    ),
  ];
}

function transactionsOf(proof: ProofFile, { evidence, ledger }: FileContext): Transactions {
  const ids = [proof.timestamp.txid, ...('ticket' in proof.subject ? [proof.subject.ticket] : [])];
  const carried = proof.transactions.map((hex) => {
    const transaction = parseTransaction(Buffer.from(hex, 'hex'));
    if (ids.includes(transaction.id) && transaction.prefix.toString('hex') === hex)
      return transaction;
    throw new FormatError("it carries a transaction that is neither the anchor's nor the ticket");
  });
  if (evidence === undefined) return new Map(carried.map((found) => [found.id, found]));
  return findTransactions(evidence, ids, ledger);
}

function checkSubject(
  context: ProposalContext,
  { subject, token }: ProofFile,
  { path, bytes, name, start }: GitClaim & Neighbours,
  transactions: Transactions,
): Statement[] {
  const role = roleOf(path);
  const inJournal = (journal: string): boolean =>
    path.startsWith(`${token}/`) &&
    role.kind === 'journal' &&
    role.journal === journal &&
    role.plugin === context.network.pluginFolder;
  const heading = proposalStatements(token, name);

  if (subject.type === 'file' && path === `${token}/${subject.version}/payload/${subject.name}`) {
    return [
      ...heading,
      statement(
        'File',
        `${quote(subject.name)} of version ${subject.version}, with SHA-256 ${sha256Hex(bytes)}`,
      ),
    ];
  }
  if (subject.type === 'comment' && inJournal('comments')) {
    return [...heading, ...checkComments(context, subject.id, path, bytes)];
  }
  if (subject.type === 'vote' && inJournal('ballot')) {
    const vote = firstVoteOf(subject.ticket, bytes);
    if (start) checkToken(context, start.token, context.place);
    return [
      ...heading,
      ...checkProvenVote({ ...context, place: { path } }, vote, transactions, start),
    ];
  }
  throw new FormatError(`its timestamp is of ${quote(path)}, which is not its subject`);
}

const SUBJECT_ABSENT = 'the journal in it does not hold its subject';

/** The old server could give out one id twice, and then the proof is of both comments. */
function checkComments(
  context: ProposalContext,
  id: number,
  path: string,
  journal: Uint8Array,
): Statement[] {
  const earlierIds = new Set<number>();
  const shown: Statement[] = [];
  for (const entry of readableEntries(journal, parseDiscussionLine)) {
    if (entry.kind !== 'comment') continue;
    const { commentId, line, publicKey } = entry;
    if (commentId === id) {
      checkDiscussionEntry(context, entry, { path, line });
      checkParent(context, entry, earlierIds, { path, line });
      const text = `${id}, on line ${line} of the journal, by the key ${publicKey}`;
      shown.push(
        statement('Comment', text),
        ...(resolveParent(entry.parentId, earlierIds) === undefined
          ? [statement('Parent id', printable(JSON.stringify(entry.parentId)))]
          : []),
        statement('Text', printable(JSON.stringify(entry.text))),
      );
    }
    earlierIds.add(commentId);
  }
  if (shown.length === 0) throw new FormatError(SUBJECT_ABSENT);
  return shown;
}

/** A ticket's first vote is the one that counts. */
function firstVoteOf(ticket: string, journal: Uint8Array): FileVote {
  for (const vote of readableEntries(journal, parseBallotLine)) {
    if (vote.ticket === ticket) return vote;
  }
  throw new FormatError(SUBJECT_ABSENT);
}

function* readableEntries<Entry extends object>(
  journal: Uint8Array,
  parse: (journal: Uint8Array, line: Line) => Entry,
): Generator<Entry & { line: number }> {
  for (const line of linesOf(journal)) {
    const entry = attempt(() => parse(journal, line));
    if (!(entry instanceof FormatError)) yield { ...entry, line: line.number };
  }
}
