/**
 * Who signed each vote. Only the ticket's transaction says who may. Without it, a ticket that
 * recovers the same key on two proposals is corroborated, and one that recovers two keys is wrong.
 */
import { equalBytes, toHex } from '../../crypto/bytes.js';
import { encodeAddress, KEY_HASH_BYTES } from '../../decred/address.js';
import type { Network } from '../../decred/networks.js';
import { TICKET_PROBLEMS, type TicketVoter } from '../../decred/ticket.js';
import type { FindingCode } from '../../findings/catalogue.js';
import type { Failure, Ledger } from '../../findings/ledger.js';
import type { Trust } from '../context.js';
import { MARK, NO_TICKET, type CheckedBallot } from './ballot.js';
import { markReusedSignatures } from './reuse.js';
import { hasFlag, RECEIPT_HOLDS, signerAt } from './signatures.js';
import type { TicketTable } from './ticket-table.js';

export interface BallotOfProposal {
  ballot: CheckedBallot;
  ledger: Ledger;
}

/** The voter of each ticket in a table, as its transaction gives it. */
export class TicketVoters {
  /** For each ticket: 0 if unknown, 1 for a key hash, or 2 plus an index of TICKET_PROBLEMS. */
  private readonly kinds: Uint8Array;
  private readonly keyHashes: Uint8Array;

  constructor(tickets: number) {
    this.kinds = new Uint8Array(tickets);
    this.keyHashes = new Uint8Array(tickets * KEY_HASH_BYTES);
  }

  set(ticket: number, voter: TicketVoter): void {
    this.kinds[ticket] = 'keyHash' in voter ? 1 : 2 + TICKET_PROBLEMS.indexOf(voter.problem);
    if ('keyHash' in voter) this.keyHashes.set(voter.keyHash, ticket * KEY_HASH_BYTES);
  }

  get(ticket: number): TicketVoter | undefined {
    const kind = this.kinds[ticket] ?? 0;
    if (kind === 1) return { keyHash: keyHashAt(this.keyHashes, ticket) };
    const problem = TICKET_PROBLEMS[kind - 2];
    return problem && { problem };
  }
}

function keyHashAt(keyHashes: Uint8Array, ticket: number): Uint8Array {
  return keyHashes.subarray(ticket * KEY_HASH_BYTES, (ticket + 1) * KEY_HASH_BYTES);
}

type Fault = Pick<Failure, 'code' | 'message'>;

const NO_SIGNER: Fault = {
  code: 'vote.signature',
  message: 'no key can be recovered from the signature',
};

const REUSED: Fault = {
  code: 'signature.reused',
  message: 'its signature also stands on another vote, and a receipt covers nothing else',
};

/** Undefined when `signer` is the ticket's voter. */
function wrongSigner(signer: Uint8Array, voter: TicketVoter, network: Network): Fault | undefined {
  const code: FindingCode = 'vote.wrongSigner';
  if ('problem' in voter) return { code, message: voter.problem };
  if (equalBytes(signer, voter.keyHash)) return undefined;
  const [found, due] = [signer, voter.keyHash].map((keyHash) => encodeAddress(keyHash, network));
  return { code, message: `the signature gives ${found}, but the ticket is committed to ${due}` };
}

/**
 * Sets the signer marks of every line. `voters` is undefined when no evidence was given. A vote
 * that its reader has marked `signerFailed` stays failed.
 */
export function checkSigners(
  ballots: readonly BallotOfProposal[],
  table: TicketTable,
  voters: TicketVoters | undefined,
  { network, skipped }: Trust,
): void {
  const isSkipped = skipped?.includes('voteSigner') === true;
  markReusedSignatures(ballots.map(({ ballot }) => ballot));
  const recoveredKeys = new RecoveredKeys(ballots, table.size);
  const faultOf = (
    ticket: number,
    signer: Uint8Array | undefined,
    mark: number,
  ): Fault | undefined => {
    if (isSkipped) return mark & MARK.reused ? REUSED : undefined;
    if (!signer) return NO_SIGNER;
    const voter = voters?.get(ticket);
    if (voter) return wrongSigner(signer, voter, network);
    if (mark & MARK.reused) return REUSED;
    if (!recoveredKeys.isDisputed(ticket, signer)) return undefined;
    const message = `ticket ${table.idOf(ticket)} gives ${encodeAddress(signer, network)} here, and another key in another vote`;
    return { code: 'vote.signerConflict', message };
  };

  for (const { ballot, ledger } of ballots) {
    const { path, lines, marks, signatures } = ballot;
    let [unverifiable, corroborated] = [0, 0];
    ballot.tickets.forEach((ticket, row) => {
      if (ticket === NO_TICKET) return;
      let mark = marks[row] ?? 0;
      const fault = faultOf(ticket, signerAt(signatures, row), mark);
      // A shared signature is cleared only if the ticket's transaction shows it to be this vote's.
      if (!fault) mark &= ~MARK.reused;
      if (mark & MARK.reused && hasFlag(signatures, row, RECEIPT_HOLDS)) {
        ledger.overturn('receipt', 'verified');
      }
      if (fault || mark & (MARK.otherProposal | MARK.signerFailed)) {
        const line = lines[row] || undefined;
        const lead = line ? '' : `the vote of ticket ${table.idOf(ticket)}: `;
        ledger.failed(
          'voteSigner',
          fault && { ...fault, message: lead + fault.message, path, line },
        );
        mark |= MARK.signerFailed;
      } else if (!isSkipped && voters?.get(ticket)) {
        ledger.verified('voteSigner');
        mark |= MARK.signerVerified;
      } else {
        unverifiable++;
        if (recoveredKeys.isCorroborated(ticket)) {
          corroborated++;
          mark |= MARK.corroborated;
        }
      }
      marks[row] = mark;
    });
    const reason = isSkipped ? 'skipped' : voters ? 'notInEvidence' : 'noEvidence';
    ledger.unverifiable('voteSigner', reason, unverifiable);
    ledger.corroborated(corroborated);
  }
}

/** The keys that each ticket recovered, and on how many proposals. */
class RecoveredKeys {
  private readonly firstKeys: Uint8Array;
  /** The number, plus one, of the first ballot that gave the first key. */
  private readonly firstBallots: Uint32Array;
  private readonly corroborated: Uint8Array;
  /** For the few tickets with several keys: the ballots in which each key was seen. */
  private readonly disputes = new Map<number, Map<string, Set<number>>>();

  constructor(ballots: readonly BallotOfProposal[], tickets: number) {
    this.firstKeys = new Uint8Array(tickets * KEY_HASH_BYTES);
    this.firstBallots = new Uint32Array(tickets);
    this.corroborated = new Uint8Array(tickets);
    eachSigner(ballots, (ticket, signer, ballot) => {
      if (this.firstBallots[ticket] === 0) {
        this.firstBallots[ticket] = ballot + 1;
        this.firstKeys.set(signer, ticket * KEY_HASH_BYTES);
      } else if (!equalBytes(signer, keyHashAt(this.firstKeys, ticket))) {
        this.disputes.set(ticket, new Map());
      } else if (this.firstBallots[ticket] !== ballot + 1) this.corroborated[ticket] = 1;
    });
    if (this.disputes.size === 0) return;
    eachSigner(ballots, (ticket, signer, ballot) => {
      const keys = this.disputes.get(ticket);
      keys?.set(toHex(signer), (keys.get(toHex(signer)) ?? new Set<number>()).add(ballot));
    });
  }

  /**
   * Whether this key of the ticket is in doubt. Of a ticket's several keys, one is believed only
   * if it alone was seen on more than one proposal.
   */
  isDisputed(ticket: number, signer: Uint8Array): boolean {
    const keys = this.disputes.get(ticket);
    if (!keys) return false;
    const recurring: string[] = [];
    if (keys.size < MANY_KEYS)
      for (const [key, seen] of keys) if (seen.size > 1) recurring.push(key);
    return recurring.length !== 1 || recurring[0] !== toHex(signer);
  }

  /** Call it only for a vote that is not disputed. If its ticket has several keys, its own recurred. */
  isCorroborated(ticket: number): boolean {
    return this.corroborated[ticket] === 1 || this.disputes.has(ticket);
  }
}

/** A ticket with this many keys has them all disputed, so that `isDisputed` stays quick. */
const MANY_KEYS = 100;

function eachSigner(
  ballots: readonly BallotOfProposal[],
  visit: (ticket: number, signer: Uint8Array, ballot: number) => void,
): void {
  ballots.forEach(({ ballot }, number) => {
    ballot.tickets.forEach((ticket, row) => {
      // A copied vote would otherwise corroborate its own original, or dispute an honest one.
      const isOwnVote =
        ticket !== NO_TICKET && !((ballot.marks[row] ?? 0) & (MARK.otherProposal | MARK.reused));
      const signer = isOwnVote && signerAt(ballot.signatures, row);
      if (signer) visit(ticket, signer, number);
    });
  });
}
