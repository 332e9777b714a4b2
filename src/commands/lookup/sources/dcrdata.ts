/** Transactions from dcrdata's HTTP API (https://github.com/decred/dcrdata). */
import { z } from 'zod';
import { serializePrefix } from '../../../decred/transaction.js';
import { FormatError } from '../../../findings/errors.js';
import type { HttpClient } from '../../../io/http.js';
import { hex64, uint32 } from '../../../io/shape.js';
import { answerFromBytes, answerFromHex, jsonOf } from './chain-source.js';
import type { Answer, ChainSource } from './chain-source.js';

const ATOMS_PER_COIN = 1e8;
const MAX_COINS = 21e6;
/** dcrdata's answer to a whole batch in which one id is unknown. It does not say which. */
const SPOILED = 422;
const TOO_LARGE = 413;

const uint16 = z.int().min(0).max(0xffff);
const trimmedTransaction = z.object({
  version: uint16,
  locktime: uint32,
  expiry: uint32,
  vin: z.array(z.object({ txid: hex64, vout: uint32, tree: z.literal([0, 1]), sequence: uint32 })),
  vout: z.array(
    z.object({
      value: z.number().min(0).max(MAX_COINS),
      version: uint16,
      scriptPubKey: z.object({ hex: z.string() }),
    }),
  ),
});

export class Dcrdata implements ChainSource {
  readonly knowsWholeChain = true;
  readonly name: string;
  private readonly api: string;

  constructor(private readonly http: HttpClient) {
    this.name = http.name;
    this.api = new URL(http.name).pathname.endsWith('/api') ? '' : '/api';
  }

  async fetch(
    ids: readonly string[],
    onAnswer: (id: string, answer: Answer) => void,
  ): Promise<void> {
    const reply = await this.http.post(`${this.api}/txs/trimmed`, { transactions: ids });
    if (reply.status === SPOILED && ids.length === 1) return;
    if ([SPOILED, TOO_LARGE].includes(reply.status) && ids.length > 1) {
      const half = ids.length >> 1;
      await this.fetch(ids.slice(0, half), onAnswer);
      return this.fetch(ids.slice(half), onAnswer);
    }
    const list = reply.status === 200 && jsonOf(reply.text);
    if (!Array.isArray(list)) throw this.http.unexpected(reply);
    for (const [i, id] of ids.entries()) {
      const rebuilt = rebuild(id, list[i]);
      // The decoded form leaves out some kinds of input, so the bytes themselves get the last word.
      onAnswer(id, rebuilt instanceof FormatError ? ((await this.raw(id)) ?? rebuilt) : rebuilt);
    }
  }

  private async raw(id: string): Promise<Answer | undefined> {
    const { status, text } = await this.http.get(`${this.api}/tx/hex/${id}`);
    // An unknown id gets 200 too, with no body.
    return status === 200 && text.trim() !== '' ? answerFromHex(id, text.trim()) : undefined;
  }
}

function rebuild(id: string, decoded: unknown): Answer {
  const { data } = trimmedTransaction.safeParse(decoded);
  if (!data) return new FormatError('it is not a decoded transaction');
  const prefix = serializePrefix({
    version: data.version,
    inputs: data.vin.map(({ txid, vout, tree, sequence }) => ({
      id: txid,
      index: vout,
      tree,
      sequence,
    })),
    outputs: data.vout.map(({ value, version, scriptPubKey }) => ({
      // Exact: every amount that there can be is below 2^51 atoms.
      atoms: BigInt(Math.round(value * ATOMS_PER_COIN)),
      scriptVersion: version,
      script: Buffer.from(scriptPubKey.hex, 'hex'),
    })),
    lockTime: data.locktime,
    expiry: data.expiry,
  });
  return answerFromBytes(id, prefix);
}
