/** Listens for Politeia's read API over a migrated folder. */
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import * as http from 'node:http';
import * as https from 'node:https';
import type { AddressInfo, Socket } from 'node:net';
import { getRequestListener } from '@hono/node-server';
import { identityFromSeed } from '../../crypto/identity.js';
import { causeOf, RunError, systemCode } from '../../findings/errors.js';
import { quote } from '../../findings/text.js';
import { isLoopbackHost } from '../../io/endpoint.js';
import { readIdentity } from '../../io/key-files.js';
import { readUserFile } from '../../io/user-text.js';
import type { Catalog } from './catalog.js';
import { Connections, STALL_MS } from './connections.js';
import { Responder } from './responder.js';
import { ReplyBudget } from './reply-budget.js';
import { createApp } from './routes.js';

export interface ServeOptions {
  /** `HOST:PORT`, or a port on loopback. Port 0 takes a free one. */
  listen: string;
  /** `cert` and `key` are the paths of PEM files. Give both or neither. */
  cert?: string | undefined;
  key?: string | undefined;
  /** The path of a politeiad `identity.json`. Default: a temporary key. */
  identity?: string | undefined;
  originalTimestamps?: boolean | undefined;
  /** Give politeiad's records and comments as a politeiawww in front needs them. */
  forPoliteiawww?: boolean | undefined;
  /** The memory that unsent large replies may take. Default: 96 MiB. */
  replyBudgetBytes?: number | undefined;
  /** Called with the cause when a request gets a 500 or a 503. */
  onFault: (error: unknown) => void;
}

export interface RunningServer {
  url: string;
  publicKey: string;
  isLoopback: boolean;
  /** What is held for clients now. All are zero once every client has left. */
  usage(): ReplyBudget['usage'] & { connections: number };
  close(): Promise<void>;
}

const LISTEN = /^(?:(?:\[([^\]]+)\]|([^:]*)):)?(\d{1,5})$/;
const MAX_CONNECTIONS = 256;

/** Refuses bad options before the folder's long check. Returns the function that listens. */
export function prepareServer(options: ServeOptions): (catalog: Catalog) => Promise<RunningServer> {
  const { listen, originalTimestamps, forPoliteiawww, onFault } = options;
  const [, v6, name, port] = LISTEN.exec(listen.trim()) ?? [];
  if (port === undefined || Number(port) > 0xffff) {
    throw new RunError('usage', `--listen must be HOST:PORT or a port, not ${quote(listen)}`);
  }
  const identity =
    options.identity === undefined
      ? identityFromSeed(randomBytes(32))
      : readIdentity(options.identity);
  const server = createServer(options);
  server.maxConnections = MAX_CONNECTIONS;
  // With Node's default of 5 s, a busy spell would reset connections whose next request is
  // already waiting.
  server.keepAliveTimeout = STALL_MS;
  return async (catalog) => {
    const service = { catalog, identity, originalTimestamps, forPoliteiawww };
    const budget = new ReplyBudget(options.replyBudgetBytes);
    const app = createApp(service, new Responder(budget, onFault));
    const connections = new Connections((incoming, outgoing, exchange) => {
      const env = { incoming, outgoing, exchange };
      void getRequestListener((request) => app.fetch(request, env))(incoming, outgoing);
    });
    const connected = server instanceof https.Server ? 'secureConnection' : 'connection';
    server.on(connected, (socket: Socket) => connections.accept(socket));
    server.on('request', (incoming, outgoing) => connections.enqueue(incoming, outgoing));
    try {
      await once(server.listen(Number(port), v6 || name || '127.0.0.1'), 'listening');
    } catch (error) {
      const cause = systemCode(error) === 'EADDRINUSE' ? 'the port is in use' : causeOf(error);
      throw new RunError('usage', `cannot listen on ${listen}: ${cause}`, { cause: error });
    }
    return {
      ...listening(server),
      publicKey: identity.publicKey,
      usage: () => ({ ...budget.usage, connections: connections.count }),
    };
  };
}

function listening(server: http.Server): Pick<RunningServer, 'url' | 'isLoopback' | 'close'> {
  const bound = server.address() as AddressInfo;
  const host = bound.family === 'IPv6' ? `[${bound.address}]` : bound.address;
  return {
    url: `${server instanceof https.Server ? 'https' : 'http'}://${host}:${bound.port}`,
    isLoopback: isLoopbackHost(bound.address),
    async close() {
      const closed = once(server.close(), 'close');
      server.closeAllConnections();
      await closed;
    },
  };
}

function createServer({ cert, key }: ServeOptions): http.Server {
  if (cert === undefined && key === undefined) return http.createServer();
  if (cert === undefined || key === undefined)
    throw new RunError('usage', '--cert and --key go together');
  const pair = {
    cert: readUserFile(cert, 'the certificate', (text) => text),
    key: readUserFile(key, 'the TLS key', (text) => text),
  };
  try {
    // Node would take an empty file for none, and then fail every handshake.
    if (!pair.cert || !pair.key) throw new Error('a file is empty');
    return https.createServer({ ...pair, handshakeTimeout: STALL_MS });
  } catch (error) {
    throw new RunError(
      'input',
      `${cert} and ${key} are not a certificate and its key in PEM form: ${causeOf(error)}`,
    );
  }
}
