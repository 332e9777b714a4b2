/** The context in which `check` verifies a single file: a proof, or a foreign file. */
import { findTransactions } from '../../archive/evidence/transactions.js';
import type { Chain } from '../../checks/chain/chain.js';
import { lastHeightOf } from '../../checks/chain/chain.js';
import type { SignatureUse } from '../../checks/reuse.js';
import { NETWORKS } from '../../decred/networks.js';
import type { Transaction } from '../../decred/transaction.js';
import type { Reason } from '../../findings/checks.js';
import type { Place } from '../../findings/finding.js';
import { Ledger } from '../../findings/ledger.js';
import { statement, type Statement } from '../../findings/statement.js';
import { quote } from '../../findings/text.js';
import type { PinName, Pins } from '../../verdict/pins.js';

export interface FileContext extends Pins {
  readonly ledger: Ledger;
  readonly place: Place;
  /** The pins that were enforced. Add one only where a wrong value would give an error. */
  readonly usedPins: Set<PinName>;
  /** Each verified signature of a user, to find one that is used for two things. */
  readonly signatureUses: SignatureUse[];
  /** How often a check took each signed text of the file. See `unread.ts`. */
  readonly readTexts: Map<string, number>;
  /** The server key that the file itself names. */
  readonly namedKey?: string | undefined;
}

/** For the entries of one proposal. The checks of `checks/` take it as their context. */
export interface ProposalContext extends FileContext {
  readonly token: string;
}

export function openFileContext(pins: Pins, path: string, ledger = new Ledger()): FileContext {
  const state = { ledger, usedPins: new Set<PinName>(), signatureUses: [] };
  return Object.freeze({
    ...pins,
    ...state,
    readTexts: new Map<string, number>(),
    place: { path },
  });
}

/** The pins that were enforced. Any checked receipt counts as a use of the server key. */
export function pinsUsedIn({ ledger, usedPins }: FileContext): PinName[] {
  const { verified, failed } = Ledger.total([ledger], 'receipt');
  return verified + failed > 0 ? [...usedPins, 'serverKey'] : [...usedPins];
}

export function keyStatement(context: FileContext): Statement {
  const { serverKey, serverKeyOrigin, network, namedKey } = context;
  const say = (text: string): Statement => statement('Server key', text);
  if (serverKey === undefined) {
    return namedKey === undefined
      ? say(`none: ${network.name}'s is not public, and none was given`)
      : say(`none is trusted; the file itself names ${quote(namedKey)}`);
  }
  const origin = serverKeyOrigin === 'network' ? `${network.name}'s` : 'from --server-key';
  return say(`${serverKey} (${origin})`);
}

/** The tickets that `--evidence` holds, or undefined without it. The caller must use them all. */
export function findTickets(
  { evidence, ledger, usedPins }: FileContext,
  ids: readonly string[],
): Map<string, Transaction> | undefined {
  if (evidence === undefined) return undefined;
  const tickets = findTransactions(evidence, ids, ledger);
  if (tickets.size > 0) usedPins.add('evidence');
  return tickets;
}

/** Marks the pins used in checking timestamps with these transactions against `chain`. */
export function notePinsOfDates(
  { network, usedPins }: FileContext,
  chain: Chain | Reason,
  transactionIds: readonly string[],
): void {
  if (transactionIds.length === 0) return;
  // A timestamp whose transaction the evidence lacks is an error.
  usedPins.add('evidence');
  if (typeof chain === 'string') return;
  const blockHeights = transactionIds.map((id) => chain.inclusions.get(id)?.header.height);
  const hasHeaderAt = ({ height }: { height: number }): boolean =>
    blockHeights.includes(height) ||
    chain.runs.some((run) => run.first <= height && height <= lastHeightOf(run));
  const builtIn = NETWORKS[network.name].checkpoints;
  const given = network.checkpoints.filter((checkpoint) => !builtIn.includes(checkpoint));
  if (given.every(hasHeaderAt)) usedPins.add('checkpoints');
}
