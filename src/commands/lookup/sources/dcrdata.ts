/** Transactions and blocks from dcrdata's HTTP API (https://github.com/decred/dcrdata). */
import * as z from 'zod';
import { HEADER_BYTES, parseHeader } from '../../../decred/block.js';
import { serializePrefix } from '../../../decred/transaction.js';
import { FormatError, type RunError } from '../../../findings/errors.js';
import type { HttpClient, Reply } from '../../../io/http.js';
import { hex64, uint32 } from '../../../io/shape.js';
import {
  answerFromBytes,
  answerFromHex,
  bytesFromHex,
  jsonOf,
  statedBlockHash,
  type OnAnswer,
} from './chain-source.js';
import type { Answer, ChainSource } from './chain-source.js';

const ATOMS_PER_COIN = 1e8;
const MAX_COINS = 21e6;
/** dcrdata's answer to a whole batch in which one id is unknown, and to all while its node is down. */
const SPOILED = 422;
const NOT_FOUND = 404;
const TOO_LARGE = 413;
/** Halving the largest batch down to one unknown id spoils this many requests in a row. */
const USUAL_SPOILS = 12;
/** With nothing known to ask for, this many mean that it knows nothing. */
const HOPELESS_SPOILS = 32;

const located = z.object({
  txid: hex64,
  block: z.object({ blockhash: z.unknown().optional() }).optional(),
});
const rawForm = z.object({ hex: z.string() });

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
  private spoiledInARow = 0;
  /** Ids that it must know, the last that it gave first. */
  private mined: readonly string[] = [];

  constructor(private readonly http: HttpClient) {
    this.name = http.name;
    this.api = new URL(http.name).pathname.endsWith('/api') ? '' : '/api';
  }

  fetch(ids: readonly string[], onAnswer: OnAnswer, mined: readonly string[] = []): Promise<void> {
    if (this.mined.length === 0) this.mined = mined;
    return this.each('/txs/trimmed', ids, async (id, entry) => {
      const rebuilt = rebuild(id, entry);
      // The decoded form leaves out some kinds of input, so the bytes themselves get the last word.
      onAnswer(id, rebuilt instanceof FormatError ? ((await this.raw(id)) ?? rebuilt) : rebuilt);
    });
  }

  async locate(ids: readonly string[]): Promise<Map<string, string | FormatError>> {
    const blocks = new Map<string, string | FormatError>();
    await this.each('/txs', ids, (id, entry) => {
      const { data } = located.safeParse(entry);
      const hash =
        data?.txid === id
          ? statedBlockHash(data.block?.blockhash)
          : new FormatError('its answer is not that transaction');
      if (hash) blocks.set(id, hash);
    });
    return blocks;
  }

  async hashAt(height: number): Promise<string | undefined> {
    // Its database has the hash, but only its node has the header.
    const header = bytesFromHex(hexIn(await this.getExisting(`/block/${height}/header/raw`)));
    return header?.length === HEADER_BYTES ? parseHeader(header).hash : undefined;
  }

  async block(hash: string): Promise<unknown> {
    const reply = await this.getExisting(`/block/hash/${hash}/raw`);
    const hex = hexIn(reply);
    // A proxy in front of dcrdata may not offer the route.
    if (hex !== undefined || reply.status === NOT_FOUND) return hex;
    throw this.http.unexpected(reply);
  }

  /** Asks for a block or header that is known to exist, so that a 422 can only mean an outage. */
  private async getExisting(path: string): Promise<Reply> {
    const reply = await this.http.get(this.api + path);
    if (reply.status === SPOILED) throw this.outage('a block that it must have');
    return reply;
  }

  /** Gives `take` each entry that it has. A gap counts only once it has answered something since. */
  private async each(
    route: string,
    ids: readonly string[],
    take: (id: string, entry: unknown) => void | Promise<void>,
  ): Promise<void> {
    const ask = async (batch: readonly string[]): Promise<void> => {
      const reply = await this.http.post(this.api + route, { transactions: batch });
      if (reply.status === SPOILED && ++this.spoiledInARow > USUAL_SPOILS)
        await this.expectAnswers();
      if (reply.status === SPOILED && batch.length === 1) return;
      if ([SPOILED, TOO_LARGE].includes(reply.status) && batch.length > 1) {
        const half = batch.length >> 1;
        await ask(batch.slice(0, half));
        return ask(batch.slice(half));
      }
      const list = reply.status === 200 && jsonOf(reply.text);
      if (!Array.isArray(list)) throw this.http.unexpected(reply);
      [this.spoiledInARow, this.mined] = [0, batch.slice(0, 1)];
      for (const [i, id] of batch.entries()) await take(id, list[i]);
    };
    await ask(ids);
    if (this.spoiledInARow > 0)
      await (this.mined.length > 0 ? this.expectAnswers() : this.hashAt(0));
  }

  private async expectAnswers(): Promise<void> {
    for (const id of this.mined) {
      const { status } = await this.http.post(`${this.api}/txs/trimmed`, { transactions: [id] });
      if (status === 200) return void (this.spoiledInARow = 0);
    }
    if (this.mined.length > 0) throw this.outage('transactions that were found before');
    if (this.spoiledInARow >= HOPELESS_SPOILS)
      throw this.outage(`${this.spoiledInARow} requests, and nothing else`);
  }

  private outage(asked: string): RunError {
    return this.http.failure(
      `it answered HTTP 422 to ${asked}; its node may be down, out of sync or on another network`,
    );
  }

  private async raw(id: string): Promise<Answer | undefined> {
    const { status, text } = await this.http.get(`${this.api}/tx/hex/${id}`);
    // An unknown id gets 200 too, with no body.
    return status === 200 && text.trim() !== '' ? answerFromHex(id, text.trim()) : undefined;
  }
}

function hexIn({ status, text }: Reply): string | undefined {
  return rawForm.safeParse(status === 200 && jsonOf(text)).data?.hex;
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
