/** A server, a user and tickets for the unit tests of checks, with no archive around them. */
import type { Context } from '../../src/checks/context.js';
import { loadEngine } from '../../src/crypto/engine.js';
import { NETWORKS } from '../../src/decred/networks.js';
import { Ledger } from '../../src/findings/ledger.js';
import { totalsOf } from '../../src/verdict/examination.js';
import { derive, Identity, LegacyServer, signMessage, type Ticket } from '../builder/index.js';

const engine = await loadEngine('native');
const backend = new LegacyServer();

export const [TOKEN, OTHER_TOKEN, THIRD_TOKEN] = ['a', 'b', 'c'].map((digit) => digit.repeat(64));
export const [server, user] = ['server', 'user'].map((name) => new Identity(derive(name)));
export const tickets = backend.buyTickets(3);

export function contextWith(changes: Partial<Context> = {}): Context {
  const trust = { engine, network: NETWORKS.simnet, serverKey: server.publicKey };
  return { ...trust, token: TOKEN, ledger: new Ledger(), ...changes };
}

export function signed(message: string, by = user) {
  const signature = by.sign(message);
  return { publicKey: by.publicKey, signature, receipt: server.sign(signature) };
}

export function voteOf(ticket: Ticket, voteBit = '1', token = TOKEN, key = ticket) {
  const signature = signMessage(backend.network, key, token + ticket.id + voteBit);
  return { token, ticket: ticket.id, voteBit, signature, receipt: server.sign(signature) };
}

export type Vote = ReturnType<typeof voteOf>;

/** A string stands for itself, as a line that holds no vote. */
export function journalOf(votes: readonly (Vote | string)[]): Buffer {
  const lines = votes.map((vote) => {
    if (typeof vote === 'string') return vote;
    const { token, ticket, voteBit: votebit, signature, receipt } = vote;
    const entry = { castvote: { token, ticket, votebit, signature }, receipt };
    return `{"version":"1","action":"add"}${JSON.stringify(entry)}`;
  });
  return Buffer.from(`${lines.join('\n')}\n`);
}

/** Each finding as `code:line`, with doubts settled as `isVouched` says. */
export function foundIn({ ledger }: { ledger: Ledger }, isVouched = false): string[] {
  ledger.settle(() => isVouched);
  return ledger
    .findings()
    .map(({ code, line }) => (line === undefined ? code : `${code}:${line}`))
    .sort();
}

/** For each check, what it counted, such as `{ verified: 1, noEvidence: 2 }`. */
export function countedIn({ ledger }: { ledger: Ledger }): Record<string, Record<string, number>> {
  return Object.fromEntries(
    Object.entries(totalsOf({ ledgers: [ledger] })).map(([check, counts]) => {
      const { verified, failed, corroborated, reasons } = counts;
      const all = Object.entries({ verified, failed, corroborated, ...reasons });
      return [check, Object.fromEntries(all.filter(([, count]) => count))];
    }),
  );
}
