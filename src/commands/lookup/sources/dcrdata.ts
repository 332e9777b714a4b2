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
/** dcrdata's answer to a batch with any unknown id, and to every request while its node is down. */
const UNPROCESSABLE = 422;
const NOT_FOUND = 404;
const TOO_LARGE = 413;
/** Halving the largest batch down to one unknown id gets this many 422s in a row. */
const REJECTIONS_BEFORE_PROBE = 12;
/**
 * With nothing to probe with, this many 422s to single ids are taken for an outage. A rejected batch
 * does not count, since one unknown id is enough for that.
 */
const UNKNOWN_IDS_TO_GIVE_UP = 16;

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
  private rejectedInARow = 0;
  private unknownIds = 0;
  /** Ids that a working dcrdata must know: one that it gave lately, or some from the folder. */
  private probeIds: readonly string[] = [];

  constructor(private readonly http: HttpClient) {
    this.name = http.name;
    this.api = new URL(http.name).pathname.endsWith('/api') ? '' : '/api';
  }

  fetch(
    ids: readonly string[],
    onAnswer: OnAnswer,
    probeIds: readonly string[] = [],
  ): Promise<void> {
    if (this.probeIds.length === 0) this.probeIds = probeIds;
    return this.postBatch('/txs/trimmed', ids, async (id, entry) => {
      const rebuilt = rebuildPrefix(id, entry);
      // The decoded form leaves out some kinds of input, so a mismatch is asked for again as bytes.
      onAnswer(
        id,
        rebuilt instanceof FormatError ? ((await this.fetchRaw(id)) ?? rebuilt) : rebuilt,
      );
    });
  }

  async locate(ids: readonly string[]): Promise<Map<string, string | FormatError>> {
    const blocks = new Map<string, string | FormatError>();
    await this.postBatch('/txs', ids, (id, entry) => {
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
    // The header is asked for, not the hash, since only the header shows that dcrdata's node is up.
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
    if (reply.status === UNPROCESSABLE) throw this.outage('a block that it must have');
    return reply;
  }

  /**
   * Calls `take` for each id that dcrdata knows, halving a rejected batch to find the unknown ones.
   * An outage looks the same as an unknown id, so a last rejection is followed by a probe.
   */
  private async postBatch(
    route: string,
    ids: readonly string[],
    take: (id: string, entry: unknown) => void | Promise<void>,
  ): Promise<void> {
    const ask = async (batch: readonly string[]): Promise<void> => {
      const reply = await this.http.post(this.api + route, { transactions: batch });
      if (reply.status === UNPROCESSABLE && ++this.rejectedInARow > REJECTIONS_BEFORE_PROBE)
        await this.probeForOutage();
      if (reply.status === UNPROCESSABLE && batch.length === 1) return void this.unknownIds++;
      if ([UNPROCESSABLE, TOO_LARGE].includes(reply.status) && batch.length > 1) {
        const half = batch.length >> 1;
        await ask(batch.slice(0, half));
        return ask(batch.slice(half));
      }
      const list = reply.status === 200 && jsonOf(reply.text);
      if (!Array.isArray(list)) throw this.http.unexpected(reply);
      [this.rejectedInARow, this.probeIds] = [0, batch.slice(0, 1)];
      for (const [i, id] of batch.entries()) await take(id, list[i]);
    };
    await ask(ids);
    if (this.rejectedInARow > 0) await this.probeForOutage();
  }

  private async probeForOutage(): Promise<void> {
    for (const id of this.probeIds) {
      const { status } = await this.http.post(`${this.api}/txs/trimmed`, { transactions: [id] });
      if (status === 200) return void (this.rejectedInARow = 0);
    }
    if (this.probeIds.length > 0) throw this.outage('transactions that were found before');
    // Every node has block 0, but a proxy in front of dcrdata may not offer the route.
    const isUp = (await this.hashAt(0)) !== undefined || this.probeIds.length > 0;
    if (!isUp && this.unknownIds >= UNKNOWN_IDS_TO_GIVE_UP)
      throw this.outage(`each of ${this.unknownIds} transactions, and gave none`);
    this.rejectedInARow = 0;
  }

  private outage(asked: string): RunError {
    return this.http.failure(
      `it answered HTTP 422 to ${asked}; its node may be down, out of sync or on another network`,
    );
  }

  private async fetchRaw(id: string): Promise<Answer | undefined> {
    const { status, text } = await this.http.get(`${this.api}/tx/hex/${id}`);
    // An unknown id gets 200 too, with no body.
    return status === 200 && text.trim() !== '' ? answerFromHex(id, text.trim()) : undefined;
  }
}

function hexIn({ status, text }: Reply): string | undefined {
  return rawForm.safeParse(status === 200 && jsonOf(text)).data?.hex;
}

function rebuildPrefix(id: string, decoded: unknown): Answer {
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
      // Rounding gives the exact amount, since every possible one is below 2^51 atoms.
      atoms: BigInt(Math.round(value * ATOMS_PER_COIN)),
      scriptVersion: version,
      script: Buffer.from(scriptPubKey.hex, 'hex'),
    })),
    lockTime: data.locktime,
    expiry: data.expiry,
  });
  return answerFromBytes(id, prefix);
}
