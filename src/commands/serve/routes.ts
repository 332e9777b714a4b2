/**
 * politeiad's routes, with their challenge and their error replies. Also mounts politeiawww's.
 * https://github.com/decred/politeia/blob/26def75a/politeiad/api/v2/v2.go
 */
import { Hono } from 'hono';
import { fromHex } from '../../crypto/bytes.js';
import { readBody } from './body.js';
import { headers, refuse, type Env, type Responder } from './responder.js';
import { getVetted, voteDetails } from './legacy-routes.js';
import { pluginInventory, pluginReads } from './plugins/reads.js';
import { ERROR, field, readRequest, Refusal, request } from './protocol.js';
import { inventory, inventoryOrdered, records, recordTimestamps, type Service } from './records.js';
import { siteRoutes } from './www/routes.js';

type Route = (service: Service, body: string) => object;

const LOCKED_MESSAGE = 'record is locked';
/** v1 has no code for a locked record, so its writes get "invalid record status transition". */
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

const challengeRequest = request({ challenge: field.text });

export function createApp(service: Service, responder: Responder): Hono<Env> {
  const app = new Hono<Env>({ strict: false });

  for (const [path, route] of Object.entries(READS)) {
    app.post(path, async (c) => {
      const body = await readBody(c.env.incoming);
      const challenge = fromHex(readRequest(challengeRequest, body).challenge, 32);
      if (!challenge) throw new Refusal(ERROR.challenge);
      return responder.send(c, () => ({
        response: service.identity.sign(challenge),
        ...route(service, body),
      }));
    });
  }
  for (const name of V2_WRITES)
    app.post(`/v2/${name}`, refuse(new Refusal(ERROR.recordLocked, LOCKED_MESSAGE)));
  for (const name of V1_WRITES)
    app.post(`/v1/${name}`, refuse(new Refusal(V1_REFUSED, LOCKED_MESSAGE)));
  const site = siteRoutes(service, responder);
  // The public site has politeiawww behind /api, and clients differ in whether they add that.
  for (const prefix of ['', '/api']) {
    app.route(prefix || '/', site);
    app.get(`${prefix}/v2/vote/:token`, (c) =>
      responder.send(c, () => voteDetails(service, c.req.param('token'))),
    );
  }

  app.notFound((c) => c.json({ code: 0 }, 404, headers()));
  app.onError((error, c) => {
    const isV1 = c.req.path.startsWith('/v1/');
    if (!(error instanceof Refusal)) return responder.fail(c, error, isV1 ? 'code' : 'errorcode');
    const { errorcode, errorcontext } = error;
    // The old servers gave `errorcontext` as a list.
    const isLegacyRoute = isV1 || c.req.method === 'GET';
    return c.json(
      { errorcode, errorcontext: isLegacyRoute && errorcontext ? [errorcontext] : errorcontext },
      400,
      headers(),
    );
  });
  return app;
}
