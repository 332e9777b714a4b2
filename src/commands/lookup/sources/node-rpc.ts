/**
 * Chain data over the JSON-RPC of dcrd or dcrwallet. dcrd takes batches. A wallet does not; it
 * passes `getrawtransaction` on to its dcrd, and without one it knows only its own transactions.
 * https://github.com/decred/dcrd/blob/036b7090/docs/json_rpc_api.mediawiki
 */
import * as z from 'zod';
import { FormatError, type RunError } from '../../../findings/errors.js';
import type { HttpClient } from '../../../io/http.js';
import { hex64 } from '../../../io/shape.js';
import {
  answerFromHex,
  jsonOf,
  statedBlockHash,
  type Answer,
  type ChainSource,
  type OnAnswer,
} from './chain-source.js';

const UNKNOWN_TRANSACTION = -5;
const NOT_CONNECTED = -9;
const INVALID_REQUEST = -32600;
/** What dcrd answers when its transaction index is off or behind. */
const INTERNAL = -32603;

const response = z
  .object({
    id: z.unknown().optional(),
    result: z.unknown().optional(),
    error: z.object({ code: z.number(), message: z.string() }).nullish(),
  })
  .refine(({ result, error }) => error ?? (result !== undefined && result !== null));
const responses = z.union([response, z.array(response)]);

type Response = z.infer<typeof response>;
const located = z.object({ blockhash: z.unknown().optional() });
const headerList = z.object({ headers: z.array(z.unknown()).nullable() });

function request(id: number, method: string, ...params: unknown[]): object {
  return { jsonrpc: '1.0', id, method, params };
}

export class NodeRpc implements ChainSource {
  readonly name: string;
  knowsWholeChain = true;
  private takesBatches = true;

  constructor(
    private readonly http: HttpClient,
    private readonly onNotice?: (message: string) => void,
  ) {
    this.name = http.name;
  }

  async fetch(ids: readonly string[], onAnswer: OnAnswer): Promise<void> {
    if (this.takesBatches && (await this.fetchBatch(ids, onAnswer))) return;
    this.takesBatches = false;
    for (const id of ids) {
      const answer = await this.fetchFromWallet(id);
      if (answer) onAnswer(id, answer);
    }
  }

  async hashAt(height: number): Promise<string | undefined> {
    return hex64.safeParse((await this.call('getblockhash', height)).result).data;
  }

  async locate(ids: readonly string[]): Promise<Map<string, string | FormatError>> {
    const blocks = new Map<string, string | FormatError>();
    for (const id of ids) {
      const result = await this.resultOf('getrawtransaction', id, 1);
      if (result === undefined) continue;
      const { data } = located.safeParse(result);
      const hash = data
        ? statedBlockHash(data.blockhash)
        : new FormatError('its answer is not a decoded transaction');
      if (hash) blocks.set(id, hash);
    }
    return blocks;
  }

  block(hash: string): Promise<unknown> {
    return this.resultOf('getblock', hash, false);
  }

  async headersAfter(hash: string, last: string): Promise<unknown[]> {
    const result = await this.resultOf('getheaders', [hash], last);
    if (result === undefined) return [];
    const { data } = headerList.safeParse(result);
    if (!data) throw this.refusal({});
    return data.headers ?? [];
  }

  /** Undefined if the node does not have what is asked for, or if this is a wallet without a node. */
  private async resultOf(method: string, ...params: unknown[]): Promise<unknown> {
    if (!this.knowsWholeChain) return undefined;
    const reply = await this.call(method, ...params);
    if (!reply.error) return reply.result;
    if (reply.error.code === NOT_CONNECTED) this.fallBackToWalletTransactions(reply.error.message);
    else if (reply.error.code !== UNKNOWN_TRANSACTION) throw this.refusal(reply);
    return undefined;
  }

  /** False if the server takes no batches. */
  private async fetchBatch(ids: readonly string[], onAnswer: OnAnswer): Promise<boolean> {
    const reply = await this.send(ids.map((id, i) => request(i, 'getrawtransaction', id, 0)));
    if (!Array.isArray(reply)) {
      if (reply.error?.code === INVALID_REQUEST) return false;
      throw this.refusal(reply);
    }
    const byId = new Map(reply.map((entry) => [entry.id, entry]));
    ids.forEach((id, i) => {
      const entry = byId.get(i);
      if (!entry) throw this.refusal(reply.find(({ error }) => error) ?? {});
      const answer = this.answerOf(id, entry, entry.result);
      if (answer) onAnswer(id, answer);
    });
    return true;
  }

  private async fetchFromWallet(id: string): Promise<Answer | undefined> {
    if (this.knowsWholeChain) {
      const reply = await this.call('getrawtransaction', id, 0);
      if (reply.error?.code !== NOT_CONNECTED && reply.error?.code !== INTERNAL) {
        return this.answerOf(id, reply, reply.result);
      }
      this.fallBackToWalletTransactions(reply.error.message);
    }
    const reply = await this.call('gettransaction', id, true);
    return this.answerOf(id, reply, (reply.result as { hex?: unknown } | null)?.hex);
  }

  private fallBackToWalletTransactions(cause: string): void {
    if (!this.knowsWholeChain) return;
    this.knowsWholeChain = false;
    const words = this.http.excerpt(cause);
    this.onNotice?.(`${this.name} can give only the wallet's own transactions: ${words}`);
  }

  private answerOf(id: string, reply: Response, hex: unknown): Answer | undefined {
    if (!reply.error) return answerFromHex(id, hex);
    if (reply.error.code === UNKNOWN_TRANSACTION) return undefined;
    throw this.refusal(reply);
  }

  private async call(method: string, ...params: unknown[]): Promise<Response> {
    const reply = await this.send(request(0, method, ...params));
    if (Array.isArray(reply)) throw this.refusal({});
    return reply;
  }

  private async send(body: object): Promise<Response | Response[]> {
    const reply = await this.http.post('', body);
    if (reply.status === 401) {
      throw this.http.failure('it refused the login; check --rpc-user and the password');
    }
    const { data } = responses.safeParse(jsonOf(reply.text));
    if (reply.status !== 200 || !data) throw this.http.unexpected(reply);
    return data;
  }

  private refusal({ error }: Response): RunError {
    if (!error) return this.http.failure('its reply does not answer the request');
    const cure = error.code === INTERNAL ? '; dcrd needs --txindex, and time to build it' : '';
    return this.http.failure(`error ${error.code} ${this.http.excerpt(error.message)}${cure}`);
  }
}
