/**
 * politeiawww's public routes, over the same reads as politeiad's, and its two shapes of error.
 * https://github.com/decred/politeia/tree/26def75a/politeiawww/api
 */
import { randomBytes } from 'node:crypto';
import { Hono, type Context } from 'hono';
import { getCookie, setCookie } from 'hono/cookie';
import { readBody } from '../body.js';
import { headers, refuse, type Env, type Responder } from '../responder.js';
import { ERROR, Refusal } from '../protocol.js';
import type { Service } from '../records.js';
import { UserDirectory } from '../user-directory.js';
import { SiteRefusal, type Api, type ErrorCodes, type Site } from './api.js';
import { commentsApi } from './comments.js';
import { piApi } from './pi.js';
import { recordsApi } from './records.js';
import { ticketVoteApi } from './ticketvote.js';
import { version } from './v1/about.js';
import { V1_CODES, V1_ERROR } from './v1/api.js';
import { readQuery, V1_GETS, V1_NEEDING_LOGIN, V1_POSTS, V1_WRITES } from './v1/routes.js';

const APIS = { records: recordsApi, comments: commentsApi, ticketvote: ticketVoteApi, pi: piApi };
const READ_ONLY = 'this server is a read-only archive, with no accounts';
const CSRF_COOKIE = '_gorilla_csrf';
const DAY_SECONDS = 86_400;

export function siteRoutes(service: Service, responder: Responder): Hono<Env> {
  const site: Site = {
    ...service,
    forPoliteiawww: true,
    users: new UserDirectory(service.catalog),
  };
  const app = new Hono<Env>();
  for (const [name, api] of Object.entries(APIS))
    app.route(`/${name}/v1`, apiRoutes(site, api, responder));
  app.route('/v1', v1Routes(site, responder));
  app.on('GET', ['/', '/v1/version'], (c) => {
    // Clients expect a CSRF token in a header and in a cookie. Neither is ever checked, since no
    // route changes anything.
    c.header('x-csrf-token', randomBytes(64).toString('base64'));
    if (!getCookie(c, CSRF_COOKIE)) {
      const attributes = {
        maxAge: DAY_SECONDS,
        httpOnly: true,
        secure: true,
        sameSite: 'Lax',
      } as const;
      setCookie(c, CSRF_COOKIE, randomBytes(32).toString('base64url'), attributes);
    }
    return c.json(version(site), 200, headers());
  });
  return app;
}

/** Renumbers a refusal for one API. A cause that the API has no code for becomes "invalid input". */
function errorCodeIn(codes: ErrorCodes, refusal: Refusal): number {
  if (refusal instanceof SiteRefusal) return refusal.errorcode;
  const causes = Object.keys(ERROR) as (keyof typeof ERROR)[];
  const cause = causes.find((name) => ERROR[name] === refusal.errorcode);
  return (cause && codes[cause]) ?? codes.payload;
}

function postHandler(site: Site, read: Api['reads'][string], responder: Responder) {
  return async (c: Context<Env>): Promise<Response> => {
    const body = await readBody(c.env.incoming);
    return responder.send(c, () => read(site, body));
  };
}

function apiRoutes(site: Site, { codes, reads, writes }: Api, responder: Responder): Hono<Env> {
  const app = new Hono<Env>();
  for (const [name, read] of Object.entries(reads))
    app.post(`/${name}`, postHandler(site, read, responder));
  for (const name of writes)
    app.post(`/${name}`, refuse(new Refusal(ERROR.recordLocked, READ_ONLY)));
  return app.onError((error, c) => {
    if (!(error instanceof Refusal)) return responder.fail(c, error);
    return c.json({ ...error.body, errorcode: errorCodeIn(codes, error) }, 400, headers());
  });
}

function v1Routes(site: Site, responder: Responder): Hono<Env> {
  const app = new Hono<Env>();
  for (const [path, { keys, answer }] of Object.entries(V1_GETS)) {
    app.get(path, (c) => {
      const query = readQuery(new URL(c.req.url).searchParams, keys);
      return responder.send(c, () => answer(site, { name: c.req.param('name') ?? '', query }));
    });
  }
  for (const [path, read] of Object.entries(V1_POSTS))
    app.post(path, postHandler(site, read, responder));
  for (const path of V1_WRITES)
    app.all(path, refuse(new SiteRefusal(V1_ERROR.notAllowed, READ_ONLY)));
  for (const path of V1_NEEDING_LOGIN)
    app.all(path, refuse(new SiteRefusal(V1_ERROR.notLoggedIn, READ_ONLY)));
  return app.onError((error, c) => {
    if (!(error instanceof Refusal)) return responder.fail(c, error);
    const code = errorCodeIn(V1_CODES, error);
    // Upstream's struct has no JSON tags, so the keys are its Go field names.
    const body = {
      ErrorCode: code,
      ErrorContext: error.errorcontext ? [error.errorcontext] : null,
    };
    return c.json(body, code === V1_ERROR.notLoggedIn ? 401 : 400, headers());
  });
}
