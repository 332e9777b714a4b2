/**
 * Reads a running politeiad. It only ever asks for reads.
 * https://github.com/decred/politeia/blob/26def75a/politeiad/api/v2/v2.go
 */
import { randomBytes } from 'node:crypto';
import * as z from 'zod';
import { toHex } from '../../crypto/bytes.js';
import { attempt, FormatError } from '../../findings/errors.js';
import { withoutTokens } from '../../findings/text.js';
import { HttpClient } from '../../io/http.js';
import { parseJson } from '../../io/json.js';
import { decode } from '../../io/shape.js';
import * as Read from '../../tstore/read-shapes.js';

const RECORDS_PER_REQUEST = 5;

const recordsReply = z.object({ records: z.record(z.string(), Read.recordShape).nullish() });
const inventoryReply = z.object({ tokens: Read.goList(z.string().regex(/^[0-9a-f]{16}$/)) });
const fault = z.object({ errorcode: z.number(), errorcontext: z.string().default('') }).nullish();
const readsReply = z.object({
  replies: z.tuple([
    z.object({ payload: z.string().default(''), usererror: fault, pluginerror: fault }),
  ]),
});

export class Politeiad {
  constructor(private readonly http: HttpClient) {}

  /** The tokens of all its records in one state. */
  async inventory(state: number): Promise<string[]> {
    const tokens = new Set<string>();
    for (let page = 1; ; page++) {
      const before = tokens.size;
      const reply = await this.post('/v2/inventoryordered', { state, page }, inventoryReply);
      for (const token of reply.tokens) tokens.add(token);
      if (tokens.size === before) return [...tokens];
    }
  }

  /** The latest version of each, with only the files of these names. */
  async *latest(tokens: readonly string[], filenames: string[]): AsyncGenerator<Read.ReadRecord> {
    for (let at = 0; at < tokens.length; at += RECORDS_PER_REQUEST) {
      const requests = tokens
        .slice(at, at + RECORDS_PER_REQUEST)
        .map((token) => ({ token, filenames }));
      yield* Object.values(
        (await this.post('/v2/records', { requests }, recordsReply)).records ?? {},
      );
    }
  }

  /** Version 0 is the latest. Undefined if politeiad lacks it. */
  async record(token: string, version: number): Promise<Read.ReadRecord | undefined> {
    return (await this.post('/v2/records', { requests: [{ token, version }] }, recordsReply))
      .records?.[token];
  }

  async read<T>(token: string, id: string, command: string, shape: z.ZodType<T>): Promise<T> {
    const cmds = [{ token, id, command, payload: '{}' }];
    const [{ payload, usererror, pluginerror }] = (
      await this.post('/v2/pluginreads', { cmds }, readsReply)
    ).replies;
    const refusal = usererror ?? pluginerror;
    if (!refusal) return this.parse(payload, shape);
    const cause = `${refusal.errorcode} ${this.http.excerpt(refusal.errorcontext)}`;
    throw this.http.failure(
      `it refused the command ${command} of its plugin ${id}, with the code ${cause}`,
    );
  }

  private async post<T>(route: string, fields: object, shape: z.ZodType<T>): Promise<T> {
    const reply = await this.http.post(route, { challenge: toHex(randomBytes(32)), ...fields });
    if (reply.status !== 200) throw this.http.unexpected(reply);
    return this.parse(reply.text, shape);
  }

  private parse<T>(text: string, shape: z.ZodType<T>): T {
    const parsed = attempt(() => decode(shape, parseJson(text, Read.MAX_BUNDLE_VALUES)));
    if (parsed instanceof FormatError)
      throw this.http.failure(`its reply is not politeiad's: ${withoutTokens(parsed.message)}`);
    return parsed;
  }
}
