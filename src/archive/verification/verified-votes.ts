/** A ballot's lines, joined to the columns of verdicts that were kept for them. */
import { checksReceipts, type Trust } from '../../checks/context.js';
import { MARK, NO_TICKET, type CheckedBallot } from '../../checks/vote/ballot.js';
import { addressAt, hasFlag, RECEIPT_HOLDS } from '../../checks/vote/signatures.js';
import type { Verdict } from '../../findings/checks.js';
import type { JournalGrowth } from '../../git/journal-growth.js';
import type * as Verified from '../../governance/verified-proposal.js';
import { linesOf, parseBallotLine, type Line } from '../../legacy/journal.js';
import type { CastVote } from '../../legacy/model.js';
import type { Run } from './run.js';

export function* verifiedVotes(
  { pins: trust }: Run,
  { file, growth }: Verified.VerifiedProposal['journals']['ballot'],
  ballot: CheckedBallot,
  voting: Verified.VerifiedVoting | undefined,
): Generator<Verified.VerifiedVote> {
  if (!file) return;
  const choices = new Map(voting?.start.options.map(({ id, bits }) => [bits.toString(16), id]));
  const context = { trust, ballot, growth, choices };
  let row = 0;
  for (const line of linesOf(file.bytes)) {
    if (ballot.tickets[row] !== NO_TICKET) {
      yield new Vote(context, parseBallotLine(file.bytes, line), line, row);
    }
    row++;
  }
}

interface VoteContext {
  trust: Trust;
  ballot: CheckedBallot;
  growth: JournalGrowth;
  choices: Map<string, string>;
}

/** This is a class so that `address`, which is slow to make, can be a getter that costs nothing unused. */
class Vote implements Verified.VerifiedVote {
  readonly token: string;
  readonly ticket: string;
  readonly voteBit: string;
  readonly signature: string;
  readonly receipt: string;
  readonly line: number;
  readonly end: number;
  readonly first: boolean;
  readonly choice: string | undefined;
  readonly commit: string | undefined;
  readonly time: number;
  readonly signer: Verdict;
  readonly corroborated: boolean | null;
  readonly receiptVerdict: Verdict;
  readonly eligibility: Verdict;
  readonly #context: VoteContext;
  readonly #row: number;

  constructor(context: VoteContext, vote: CastVote, line: Line, row: number) {
    const { trust, ballot, growth, choices } = context;
    const marks = ballot.marks[row] ?? 0;
    const commit = growth.addedBy(line.end);
    const receiptHolds = hasFlag(ballot.signatures, row, RECEIPT_HOLDS) && !(marks & MARK.reused);
    this.#context = context;
    this.#row = row;
    this.token = vote.token;
    this.ticket = vote.ticket;
    this.voteBit = vote.voteBit;
    this.signature = vote.signature;
    this.receipt = vote.receipt;
    this.line = line.number;
    this.end = line.end;
    this.first = (marks & MARK.first) !== 0;
    this.choice = this.first ? choices.get(vote.voteBit) : undefined;
    this.commit = commit?.id;
    this.time = commit?.time ?? 0;
    this.signer = verdictOf(marks & MARK.signerVerified, marks & MARK.signerFailed);
    this.corroborated = trust.skipped?.includes('voteSigner')
      ? null
      : (marks & MARK.corroborated) !== 0;
    this.receiptVerdict = verdictOf(receiptHolds, checksReceipts(trust));
    this.eligibility = verdictOf(marks & MARK.eligible, marks & MARK.ineligible);
  }

  get address(): string {
    return addressAt(this.#context.ballot.signatures, this.#row, this.#context.trust.network);
  }
}

function verdictOf(verified: number | boolean, otherwiseFailed: number | boolean): Verdict {
  return verified ? 'verified' : otherwiseFailed ? 'failed' : 'unverifiable';
}
