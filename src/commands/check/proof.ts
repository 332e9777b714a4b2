/** Checks a file from `prove`, with nothing else at hand. */
import { chainFor, parseInclusion } from '../../archive/evidence/block-files.js';
import { openEvidenceFolder } from '../../archive/evidence/folder.js';
import {
  checkOnChain,
  findTransactions,
  noteOwnEvidence,
  reportUntied,
} from '../../archive/evidence/transactions.js';
import { Chain } from '../../checks/chain/chain.js';
import type { Context, Trust } from '../../checks/context.js';
import { checkDiscussionEntry } from '../../checks/discussion.js';
import { sha256Hex } from '../../crypto/hash.js';
import { parseTransaction, type Transaction } from '../../decred/transaction.js';
import type { Place } from '../../findings/catalogue.js';
import { attempt, FormatError } from '../../findings/errors.js';
import { Ledger } from '../../findings/ledger.js';
import { statement, type Statement } from '../../findings/statement.js';
import { quote } from '../../findings/text.js';
import { decode } from '../../io/shape.js';
import { linesOf, parseBallotLine, parseDiscussionLine, type Line } from '../../legacy/journal.js';
import { roleOf } from '../../legacy/layout.js';
import { proofFileShape, type ProofFile } from '../../migrated/format/proof-file.js';
import { chainStatements, isRenewed } from '../../migrated/proof.js';
import type { GitClaim } from '../../tstore/timestamps/git-proof.js';
import { verifyTimestamp } from '../../tstore/timestamps/verify.js';
import type { Pins } from '../../verdict/pins.js';
import { checkResultOf, type CheckResult } from '../../verdict/verdict.js';
import { checkVote } from './cast-vote.js';
import { checkRenewed } from './renewed-proof.js';

type Transactions = ReadonlyMap<string, Transaction>;

export function checkProof(json: unknown, path: string, trust: Pins): CheckResult {
  const ledger = new Ledger();
  const shown = attempt(() => checkClaims(decode(proofFileShape, json), { path }, ledger, trust));
  if (shown instanceof FormatError) ledger.report('proof.invalid', { path }, shown.message);
  const statements = shown instanceof FormatError || ledger.hasErrors ? [] : shown;
  const { verified, failed, unverifiable } = Ledger.total([ledger], 'receipt');
  const key =
    verified + failed + unverifiable > 0
      ? keyStatement(trust)
      : statement('Server key', 'none was used');
  const usedPins = ['serverKey', 'evidence', 'checkpoints'] as const;
  return checkResultOf(trust, 'proof', {
    ledgers: [ledger],
    statements: [...statements, key],
    usedPins,
  });
}

export function keyStatement({ serverKey, network }: Trust): Statement {
  if (!serverKey)
    return statement('Server key', `none: ${network.name}'s is not public, and none was given`);
  const origin = serverKey === network.serverKey ? `${network.name}'s` : 'from --server-key';
  return statement('Server key', `${serverKey} (${origin})`);
}

/** Gives what the proof shows, in words. Throws a FormatError if it is not a proof of its subject. */
function checkClaims(proof: ProofFile, place: Place, ledger: Ledger, trust: Pins): Statement[] {
  if (proof.network !== trust.network.name) {
    const message = `it says it is from ${proof.network}, not ${trust.network.name}; if you expect that, pass --network ${proof.network}`;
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

  const transactions = transactionsOf(proof, trust);
  const context = { ...trust, ledger, token: proof.token };
  if (result.git && proof.content !== undefined)
    throw new FormatError('content: a git proof holds its own');
  const subject = result.git
    ? [
        ...checkSubject(context, proof, result.git, transactions),
        statement('Commit', `${result.git.commit.id} (the proof up to here rests on SHA-1)`),
      ]
    : checkRenewed(context, proof, transactions, place);
  return [...subject, ...checkDate(context, proof, transactions, trust.evidence, place)];
}

/** The user's evidence is the root of trust, and the proof may not add to it. */
function checkDate(
  { ledger, network }: Context,
  proof: ProofFile,
  transactions: Transactions,
  evidence: string | undefined,
  place: Place,
): Statement[] {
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
  const dated = checkOnChain(ledger, kind, claim, transactions.get(txid) ?? absent, chain);
  if (evidence !== undefined && !transactions.has(txid)) reportUntied(ledger, txid, place);
  const lines = chainStatements(proof, dated);
  if (evidence !== undefined || dated.verdict === 'verified') return lines;
  return [
    ...lines,
    ...(transactions.size > 0 ? [noteOwnEvidence(ledger, 'transactions')] : []),
    statement(
      'Network',
      `${proof.network}, as the proof says; look for the transaction on that chain`,
    ),
  ];
}

function transactionsOf(proof: ProofFile, { evidence }: Pins): Transactions {
  const ids = [proof.timestamp.txid, ...('ticket' in proof.subject ? [proof.subject.ticket] : [])];
  const carried = proof.transactions.map((hex) => {
    const transaction = parseTransaction(Buffer.from(hex, 'hex'));
    if (ids.includes(transaction.id) && transaction.prefix.toString('hex') === hex)
      return transaction;
    throw new FormatError("it carries a transaction that is neither the anchor's nor the ticket");
  });
  if (evidence === undefined) return new Map(carried.map((found) => [found.id, found]));

  return findTransactions(openEvidenceFolder(evidence, proof.network).path, ids);
}

function checkSubject(
  context: Context,
  { subject, token }: ProofFile,
  { path, bytes }: GitClaim,
  transactions: Transactions,
): Statement[] {
  const role = roleOf(path);
  const inJournal = (name: string): boolean =>
    path.startsWith(`${token}/`) &&
    role.kind === 'journal' &&
    role.journal === name &&
    role.plugin === context.network.pluginFolder;
  const heading = statement('Proposal', token);

  if (subject.type === 'file' && path === `${token}/${subject.version}/payload/${subject.name}`) {
    return [
      heading,
      statement(
        'File',
        `${quote(subject.name)} of version ${subject.version}, with SHA-256 ${sha256Hex(bytes)}`,
      ),
    ];
  }
  if (subject.type === 'comment' && inJournal('comments')) {
    const { entry, line } = findEntry(
      bytes,
      parseDiscussionLine,
      (e) => e.kind === 'comment' && e.commentId === subject.id,
    );
    checkDiscussionEntry(context, entry, { path, line });
    return [
      heading,
      statement(
        'Comment',
        `${subject.id}, on line ${line} of the journal, by the key ${entry.publicKey}`,
      ),
    ];
  }
  if (subject.type === 'vote' && inJournal('ballot')) {
    const { ticket } = subject;
    const { entry, line } = findEntry(bytes, parseBallotLine, (vote) => vote.ticket === ticket);
    return [heading, checkVote(context, entry, transactions.get(ticket), { path, line })];
  }
  throw new FormatError(`its timestamp is of ${quote(path)}, which is not its subject`);
}

/** The first, which is the one that counts. */
function findEntry<Entry>(
  journal: Uint8Array,
  parse: (journal: Uint8Array, line: Line) => Entry,
  wanted: (entry: Entry) => boolean,
): { entry: Entry; line: number } {
  for (const line of linesOf(journal)) {
    const entry = attempt(() => parse(journal, line));
    if (!(entry instanceof FormatError) && wanted(entry)) return { entry, line: line.number };
  }
  throw new FormatError('the journal in it does not hold its subject');
}
