/** How every route sends its reply, refuses a write, and fails. */
import { ReadableStream } from 'node:stream/web';
import { setImmediate } from 'node:timers/promises';
import type { HttpBindings } from '@hono/node-server';
import type { Context } from 'hono';
import { routePath } from 'hono/route';
import { Admission } from './admission.js';
import { receiveBody } from './body.js';
import { STALL_MS, type Exchange } from './connections.js';
import type { Refusal } from './protocol.js';
import { isSmall, type ReplyBudget } from './reply-budget.js';
import { encodeReply, type Reply } from './reply.js';

export type Env = { Bindings: HttpBindings & { exchange: Exchange } };

class BusyError extends Error {}

/** A new object each time, because Hono's Node adapter writes the reply's length into it. */
export function headers(): Record<string, string> {
  return { 'content-type': 'application/json; charset=utf-8', 'x-content-type-options': 'nosniff' };
}

/** Reads the whole body before refusing, since a client that is still sending misses the reply. */
export function refuse(refusal: Refusal): (c: Context<Env>) => Promise<never> {
  return async (c) => {
    await receiveBody(c.env.incoming);
    throw refusal;
  };
}

export class Responder {
  private readonly admission: Admission;

  constructor(
    budget: ReplyBudget,
    private readonly onFault: (error: unknown) => void,
  ) {
    this.admission = new Admission(budget);
  }

  async send(c: Context<Env>, answer: () => object): Promise<Response> {
    const { exchange } = c.env;
    const reply = await this.admission.admit(routePath(c), exchange, () => encodeReply(answer()));
    if (!reply) throw new BusyError('slow readers hold all the memory that large replies may use');
    const { contentLength, footprint } = reply;
    if (isSmall(footprint))
      return new Response(Buffer.concat([...reply.pieces()]), { headers: headers() });
    const fields = headers();
    if (contentLength !== undefined) fields['content-length'] = String(contentLength);
    return new Response(ReadableStream.from(pacedPieces(reply, exchange)), { headers: fields });
  }

  /** Answers 500, or 503 when busy. As upstream, the error code is the time, and no cause is given. */
  fail(c: Context<Env>, error: unknown, key = 'errorcode'): Response {
    // A client that hangs up in mid-request is no fault of the folder.
    if (!c.env.incoming.errored && !c.env.exchange.ended.aborted) this.onFault(error);
    const body = { [key]: Math.floor(Date.now() / 1000) };
    return error instanceof BusyError
      ? c.json(body, 503, { ...headers(), 'retry-after': String(STALL_MS / 1000) })
      : c.json(body, 500, headers());
  }
}

/** The stream asks for a piece only when the connection has taken the one before. */
async function* pacedPieces(reply: Reply, exchange: Exchange): AsyncGenerator<Buffer> {
  for (const piece of reply.pieces()) {
    exchange.noteProgress();
    yield piece;
    // Without this turn of the event loop, a fast reader would have the server to itself.
    await setImmediate();
  }
}
