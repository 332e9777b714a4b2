/** What the sources of transactions have in common. None is trusted: ids are computed here. */
import { fromHex } from '../../../crypto/bytes.js';
import { parseTransaction, type Transaction } from '../../../decred/transaction.js';
import { attempt, FormatError } from '../../../findings/errors.js';

/** The transaction with the id that was asked for, or what was wrong with the one that came. */
export type Answer = Transaction | FormatError;

export interface ChainSource {
  readonly name: string;
  /** False for a wallet that knows only its own transactions. */
  readonly knowsWholeChain: boolean;
  /**
   * Makes one request at a time. Answers are handed over as they come, so that a later failure
   * loses none. An id that the source does not know gets no answer.
   */
  fetch(ids: readonly string[], onAnswer: (id: string, answer: Answer) => void): Promise<void>;
}

export function answerFromBytes(id: string, bytes: Uint8Array): Answer {
  const answer = attempt(() => parseTransaction(bytes));
  if (answer instanceof FormatError || answer.id === id) return answer;
  return new FormatError(`the transaction hashes to ${answer.id}`);
}

export function answerFromHex(id: string, hex: unknown): Answer {
  const bytes = typeof hex === 'string' && fromHex(hex, hex.length >> 1);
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
