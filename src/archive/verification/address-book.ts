/**
 * To encode an address takes longer than all else that an export does for a vote. A ticket votes on
 * several proposals with one key, so its address is kept, in 56 bytes outside the heap.
 */
import type { CheckedBallot } from '../../checks/vote/ballot.js';
import { signerAt } from '../../checks/vote/signatures.js';
import type { TicketTable } from '../../checks/vote/ticket-table.js';
import { encodeAddress, KEY_HASH_BYTES } from '../../decred/address.js';
import type { Network } from '../../decred/networks.js';

/** A ticket's slot holds the hash of its key, then the address's length, then the address. */
const LENGTH_AT = KEY_HASH_BYTES;
const TEXT_AT = LENGTH_AT + 1;
const SLOT_BYTES = TEXT_AT + 35;

export class AddressBook {
  private slots: Buffer | undefined;

  /** `tickets` must be complete before the first address is asked for. */
  constructor(
    private readonly tickets: TicketTable,
    private readonly network: Network,
  ) {}

  /** The address that a vote's signature recovers, or '' if it recovers none. */
  addressAt(ballot: CheckedBallot, row: number): string {
    const key = signerAt(ballot.signatures, row);
    if (!key) return '';
    const slots = (this.slots ??= Buffer.alloc(this.tickets.size * SLOT_BYTES));
    const at = (ballot.tickets[row] as number) * SLOT_BYTES;
    const length = slots[at + LENGTH_AT] ?? 0;
    // The key is compared because a forged vote has another key than its ticket's other votes.
    if (length > 0 && key.every((byte, i) => byte === slots[at + i])) {
      return slots.toString('latin1', at + TEXT_AT, at + TEXT_AT + length);
    }
    const address = encodeAddress(key, this.network);
    if (address.length <= SLOT_BYTES - TEXT_AT) {
      slots.set(key, at);
      slots[at + LENGTH_AT] = slots.write(address, at + TEXT_AT, 'latin1');
    }
    return address;
  }
}
