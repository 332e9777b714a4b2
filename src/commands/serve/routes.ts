/** Every route, and the frame that they share: the challenge, the body limit and the three error shapes. */
import type { HttpBindings } from '@hono/node-server';
import { Hono, type Context } from 'hono';
import { fromHex } from '../../crypto/bytes.js';
import { Backlog } from './backlog.js';
import { readBody, receiveBody } from './body.js';
import { getVetted, voteDetails } from './legacy-routes.js';
import { pluginInventory, pluginReads } from './plugins/reads.js';
import { ERROR, field, readRequest, Refusal, request } from './protocol.js';
import { inventory, inventoryOrdered, records, recordTimestamps, type Service } from './records.js';
import { encodeReply } from './reply.js';

type Env = { Bindings: HttpBindings };
type Route = (service: Service, body: string) => object;

const LOCKED = 'record is locked';
/** v1 has no code for a locked record. This is its "invalid record status transition". */
const V1_REFUSED = 8;

const READS: Record<string, Route> = {
  '/v2/records': records,
  '/v2/recordtimestamps': recordTimestamps,
  '/v2/inventory': inventory,
  '/v2/inventoryordered': inventoryOrdered,
  '/v2/plugininventory': pluginInventory,
  '/v2/pluginreads': pluginReads,
  '/v1/identity': ({ identity }) => ({ publickey: identity.publicKey }),
  '/v1/getvetted': getVetted,
};
const V2_WRITES = [
  'recordnew',
  'recordedit',
  'recordeditmetadata',
  'recordsetstatus',
  'pluginwrite',
];
const V1_WRITES = [
  'newrecord',
  'updateunvetted',
  'updatevetted',
  'updatevettedmd',
  'setunvettedstatus',
  'setvettedstatus',
  'updatereadme',
];

const challenged = request({ challenge: field.text });

/** A new object each time, because the adapter writes the reply's length into it. */
function headers(): Record<string, string> {
  return { 'content-type': 'application/json; charset=utf-8', 'x-content-type-options': 'nosniff' };
}

export function createApp(service: Service, onFault: (error: unknown) => void): Hono<Env> {
  const app = new Hono<Env>({ strict: false });
  const backlog = new Backlog();
  const send = async (c: Context<Env>, reply: () => object): Promise<Response> => {
    const body = await backlog.admit(c.env.outgoing, () => encodeReply(reply()));
    return new Response(body, { headers: headers() });
  };
  const refuse =
    (code: number, context: string) =>
    async (c: Context<Env>): Promise<never> => {
      await receiveBody(c.env.incoming);
      throw new Refusal(code, context);
    };

  for (const [path, route] of Object.entries(READS)) {
    app.post(path, async (c) => {
      const body = await readBody(c.env.incoming);
      const challenge = fromHex(readRequest(challenged, body).challenge, 32);
      if (!challenge) throw new Refusal(ERROR.challenge);
      return send(c, () => ({
        response: service.identity.sign(challenge),
        ...route(service, body),
      }));
    });
  }
  for (const name of V2_WRITES) app.post(`/v2/${name}`, refuse(ERROR.recordLocked, LOCKED));
  for (const name of V1_WRITES) app.post(`/v1/${name}`, refuse(V1_REFUSED, LOCKED));
  app.get('/v2/vote/:token', (c) => send(c, () => voteDetails(service, c.req.param('token'))));

  app.notFound((c) => c.json({ code: 0 }, 404, headers()));
  app.onError((error, c) => {
    const isV1 = c.req.path.startsWith('/v1/');
    if (!(error instanceof Refusal)) {
      // A client that hangs up in mid-request is no fault of the folder.
      if (!c.env.incoming.errored) onFault(error);
      return c.json(
        { [isV1 ? 'code' : 'errorcode']: Math.floor(Date.now() / 1000) },
        500,
        headers(),
      );
    }
    const { errorcode, errorcontext } = error;
    // The old servers gave the context as a list.
    const isOld = isV1 || c.req.method === 'GET';
    return c.json(
      { errorcode, errorcontext: isOld && errorcontext ? [errorcontext] : errorcontext },
      400,
      headers(),
    );
  });
  return app;
}
