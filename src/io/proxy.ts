/** The way to a host: direct, or through the proxy that the user or the environment names. */
import { unescape } from 'node:querystring';
import { getProxyForUrl } from 'proxy-from-env';
import { SocksClient } from 'socks';
import { buildConnector, Pool, ProxyAgent, type Dispatcher } from 'undici';
import { causeOf, RunError } from '../findings/errors.js';
import type { Endpoint } from './endpoint.js';

const SOCKS_PORT = 1080;
/** undici's timeouts are off, because HttpClient gives each attempt one deadline. */
const NO_TIMEOUTS = { headersTimeout: 0, bodyTimeout: 0 };

export interface Route {
  dispatcher: Dispatcher;
  /** The proxy's address without its credentials. */
  via: string | undefined;
}

export function routeTo(
  { origin, isLoopback }: Endpoint,
  typed: string | undefined,
  certificate: string | undefined,
): Route {
  const tls = { ca: certificate };
  const given = typed === undefined ? undefined : parseProxy(typed, '--proxy');
  const proxy = isLoopback ? undefined : (given ?? proxyOfEnvironment(origin));
  if (!proxy)
    return { dispatcher: new Pool(origin, { connect: tls, ...NO_TIMEOUTS }), via: undefined };
  const dispatcher = proxy.protocol.startsWith('socks')
    ? new Pool(origin, { connect: socksConnector(proxy, buildConnector(tls)), ...NO_TIMEOUTS })
    : new ProxyAgent({ uri: proxy.href, requestTls: tls, ...NO_TIMEOUTS });
  return { dispatcher, via: `${proxy.protocol}//${proxy.host}` };
}

function proxyOfEnvironment(origin: string): URL | undefined {
  const { protocol, hostname, port } = new URL(origin);
  // Whoever set only HTTPS_PROXY does not expect plain HTTP to go around it.
  const asHttps = `https://${hostname}:${port || (protocol === 'http:' ? 80 : 443)}`;
  const found = getProxyForUrl(origin) || getProxyForUrl(asHttps);
  if (!found) return undefined;
  // proxy-from-env gives a bare HOST:PORT the request's scheme. Like curl, we take it for http.
  const hasOwnScheme = Object.values(process.env).includes(found);
  return parseProxy(
    hasOwnScheme ? found : found.replace(/^https:/, 'http:'),
    'the proxy in the environment',
  );
}

/** With no scheme, SOCKS5 is meant. No error repeats the text, which may hold a password. */
function parseProxy(text: string, what: string): URL {
  const whole = text.includes('://') ? text.trim() : `socks5://${text.trim()}`;
  const url = URL.canParse(whole) ? new URL(whole) : undefined;
  if (url?.hostname && /^(?:socks5?h?|https?):$/.test(url.protocol)) return url;
  throw new RunError('usage', `${what} must be a socks5://, http:// or https:// URL`);
}

/** The proxy resolves the host's name, so no DNS query from here shows where the request goes. */
function socksConnector(proxy: URL, secure: buildConnector.connector): buildConnector.connector {
  const bare = (host: string): string => host.replace(/^\[|\]$/g, '');
  const through = {
    type: 5,
    host: bare(proxy.hostname),
    port: Number(proxy.port) || SOCKS_PORT,
    userId: unescape(proxy.username) || undefined,
    password: unescape(proxy.password) || undefined,
  } as const;
  return (target, done) => {
    const isTls = target.protocol === 'https:';
    const destination = {
      host: bare(target.hostname),
      port: Number(target.port) || (isTls ? 443 : 80),
    };
    SocksClient.createConnection({ command: 'connect', proxy: through, destination }).then(
      ({ socket }) =>
        isTls ? secure({ ...target, httpSocket: socket }, done) : done(null, socket),
      // The errors of `socks` carry the proxy's password, so only their message is passed on.
      (error: unknown) => done(new Error(causeOf(error)), null),
    );
  };
}
