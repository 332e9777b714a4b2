/**
 * To encode an address takes longer than all else that an export does for a vote. A ticket votes on
 * several proposals with one key, so its address is kept, in 56 bytes outside the heap.
 */
import type { CheckedBallot } from '../../checks/vote/ballot.js';
import { signerAt } from '../../checks/vote/signatures.js';
import { KEY_HASH_BYTES } from '../../decred/address.js';
import type { VerifiedVote } from '../../governance/verified-proposal.js';

/** A ticket's slot holds the hash of its key, then the address's length, then the address. */
const LENGTH_AT = KEY_HASH_BYTES;
const TEXT_AT = LENGTH_AT + 1;
const SLOT_BYTES = TEXT_AT + 35;

export class AddressBook {
  private slots: Buffer | undefined;

  constructor(private readonly tickets: number) {}

  /** Returns a cached equivalent of `vote.address` for the votes of this ballot. */
  reader(ballot: CheckedBallot | undefined): (vote: VerifiedVote) => string {
    let row = 0;
    return (vote) => {
      if (!ballot) return vote.address;
      // Votes come in the order of their lines, so `row` only moves on, until the ballot is read again.
      if ((ballot.lines[row] ?? Infinity) > vote.line) row = 0;
      while ((ballot.lines[row] ?? Infinity) < vote.line) row++;
      const key = signerAt(ballot.signatures, row);
      return key ? this.addressOf(ballot.tickets[row] as number, key, vote) : vote.address;
    };
  }

  private addressOf(ticket: number, key: Uint8Array, vote: VerifiedVote): string {
    const slots = (this.slots ??= Buffer.alloc(this.tickets * SLOT_BYTES));
    const at = ticket * SLOT_BYTES;
    const length = slots[at + LENGTH_AT] ?? 0;
    // The key is compared because a forged vote has another key than its ticket's other votes.
    if (length > 0 && key.every((byte, i) => byte === slots[at + i])) {
      return slots.toString('latin1', at + TEXT_AT, at + TEXT_AT + length);
    }
    const { address } = vote;
    if (address.length <= SLOT_BYTES - TEXT_AT) {
      slots.set(key, at);
      slots[at + LENGTH_AT] = slots.write(address, at + TEXT_AT, 'latin1');
    }
    return address;
  }
}
