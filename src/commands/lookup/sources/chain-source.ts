/** What the sources of chain data share. None is trusted: ids and hashes are computed here. */
import { fromHex } from '../../../crypto/bytes.js';
import { NETWORKS, type Network } from '../../../decred/networks.js';
import { parseTransaction, type Transaction } from '../../../decred/transaction.js';
import { attempt, FormatError, RunError } from '../../../findings/errors.js';
import { hex64 } from '../../../io/shape.js';

/** The transaction with the id that was asked for, or what was wrong with the one that came. */
export type Answer = Transaction | FormatError;

export interface ChainSource {
  readonly name: string;
  /** False for a wallet that knows only its own transactions. */
  readonly knowsWholeChain: boolean;
  /**
   * Makes one request at a time. Answers are handed over as they come, so that a later failure
   * loses none. An id that the source does not know gets no answer. `probeIds` are known to
   * exist, so a source can ask for them to tell an outage from an unknown id.
   */
  fetch(ids: readonly string[], onAnswer: OnAnswer, probeIds?: readonly string[]): Promise<void>;
  /** The hash of the block at this height. Undefined if the source cannot say. */
  hashAt(height: number): Promise<string | undefined>;
  /** The block hash of each transaction known to be mined, or what was wrong with the answer. */
  locate(ids: readonly string[]): Promise<Map<string, string | FormatError>>;
  /** The whole block in hex, as the source gives it. Undefined if the source does not have it. */
  block(hash: string): Promise<unknown>;
  /** The headers that follow a block, in hex. Only a node has this method, and dcrdata does not. */
  headersAfter?(hash: string, last: string): Promise<unknown[]>;
}

export type OnAnswer = (id: string, answer: Answer) => void;

export function bytesFromHex(hex: unknown): Buffer | undefined {
  return typeof hex === 'string' ? fromHex(hex, hex.length >> 1) : undefined;
}

/** Gives a function that refuses a source with another network's block 0. It asks each one once. */
export function networkGuard(network: Network): (source: ChainSource) => Promise<void> {
  const asked = new Set<ChainSource>();
  return async (source) => {
    if (asked.has(source) || !network.genesis) return;
    asked.add(source);
    const genesis = (await source.hashAt(0)) ?? network.genesis;
    if (genesis === network.genesis) return;
    const other = Object.values(NETWORKS).find((candidate) => candidate.genesis === genesis);
    throw new RunError(
      'remote',
      `${source.name} is on ${other?.name ?? 'another network'}, not on ${network.name}`,
    );
  };
}

/** What `locate` says of one transaction. One that is not mined yet has an empty hash, or none. */
export function statedBlockHash(stated: unknown): string | FormatError | undefined {
  if (stated === undefined || stated === '') return undefined;
  return hex64.safeParse(stated).data ?? new FormatError('the hash of its block is malformed');
}

export function answerFromBytes(id: string, bytes: Uint8Array): Answer {
  const answer = attempt(() => parseTransaction(bytes));
  if (answer instanceof FormatError || answer.id === id) return answer;
  return new FormatError(`the transaction hashes to ${answer.id}`);
}

export function answerFromHex(id: string, hex: unknown): Answer {
  const bytes = bytesFromHex(hex);
  return bytes ? answerFromBytes(id, bytes) : new FormatError('it is not a transaction in hex');
}

/** Undefined for text that is not JSON, such as a web page in the service's place. */
export function jsonOf(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
