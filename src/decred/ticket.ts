/**
 * Who may vote with a ticket. For each of its inputs, a ticket has a commitment: an output that
 * names an amount and the address to repay it to. Politeia let the address of the largest one vote.
 * See `CheckSStx` in
 * https://github.com/decred/dcrd/blob/036b7090/blockchain/stake/staketx.go
 * and `largestCommitmentAddresses` in
 * https://github.com/decred/politeia/blob/51a60c45/politeiad/backend/gitbe/decred.go
 */
import type { Output, Transaction } from './transaction.js';

export type TicketVoter = { keyHash: Uint8Array } | { problem: TicketProblem };

export const TICKET_PROBLEMS = [
  'the transaction is not a ticket',
  'the ticket commits no amount',
  "the ticket's largest commitment is to a script, which cannot sign",
] as const;

export type TicketProblem = (typeof TICKET_PROBLEMS)[number];

const OP_RETURN = 0x6a;
const OP_SSTX = 0xba;
const OP_SSTXCHANGE = 0xbd;
const MAX_INPUTS = 64;
const SCRIPT_HASH_FLAG = 1n << 63n;

/** A ticket's outputs are the stake, and then a commitment and its change for each input. */
function isTicketOutput({ script, scriptVersion }: Output, index: number): boolean {
  if (scriptVersion !== 0) return false;
  if (index % 2 === 0) return script[0] === (index === 0 ? OP_SSTX : OP_SSTXCHANGE);
  const isOnePush = script[0] === OP_RETURN && script[1] === script.length - 2;
  return isOnePush && script.length >= 32 && script.length <= 77;
}

export function ticketVoter({ inputCount, outputs }: Transaction): TicketVoter {
  const hasTicketCounts = inputCount <= MAX_INPUTS && outputs.length === inputCount * 2 + 1;
  if (!hasTicketCounts || !outputs.every(isTicketOutput)) return { problem: TICKET_PROBLEMS[0] };

  let largest: { amount: bigint; script: Buffer } | undefined;
  for (const { script } of outputs.filter((_, index) => index % 2 === 1)) {
    const amount = script.readBigUInt64LE(22) & ~SCRIPT_HASH_FLAG;
    // Of two equal commitments the first wins, as it did on the Politeia server.
    if (amount > (largest?.amount ?? 0n)) largest = { amount, script };
  }
  if (!largest) return { problem: TICKET_PROBLEMS[1] };
  if (largest.script.readBigUInt64LE(22) & SCRIPT_HASH_FLAG) return { problem: TICKET_PROBLEMS[2] };
  return { keyHash: largest.script.subarray(2, 22) };
}
