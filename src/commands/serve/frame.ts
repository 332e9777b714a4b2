/** How every route sends its reply, refuses a write, and fails. */
import type { HttpBindings } from '@hono/node-server';
import type { Context } from 'hono';
import { Backlog } from './backlog.js';
import { receiveBody } from './body.js';
import type { Refusal } from './protocol.js';
import { encodeReply } from './reply.js';

export type Env = { Bindings: HttpBindings };

/** A new object each time, because the adapter writes the reply's length into it. */
export function headers(): Record<string, string> {
  return { 'content-type': 'application/json; charset=utf-8', 'x-content-type-options': 'nosniff' };
}

/** Lets the client finish sending, so that it hears the refusal. */
export function refuse(refusal: Refusal): (c: Context<Env>) => Promise<never> {
  return async (c) => {
    await receiveBody(c.env.incoming);
    throw refusal;
  };
}

export class Frame {
  private readonly backlog = new Backlog();

  constructor(private readonly onFault: (error: unknown) => void) {}

  async send(c: Context<Env>, reply: () => object): Promise<Response> {
    const body = await this.backlog.admit(c.env.outgoing, () => encodeReply(reply()));
    return new Response(body, { headers: headers() });
  }

  /** Upstream's 500, which tells the client only the time. */
  fail(c: Context<Env>, error: unknown, key = 'errorcode'): Response {
    // A client that hangs up in mid-request is no fault of the folder.
    if (!c.env.incoming.errored) this.onFault(error);
    return c.json({ [key]: Math.floor(Date.now() / 1000) }, 500, headers());
  }
}
