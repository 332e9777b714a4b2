/**
 * The one HTTP client. It talks to a single origin and follows no redirect, so nothing reaches a
 * host that the user did not name. Every failure is a RunError that holds no password.
 */
import { setMaxListeners } from 'node:events';
import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import pRetry from 'p-retry';
import type { Dispatcher } from 'undici';
import { causeOf, RunError, systemCode } from '../findings/errors.js';
import { formatMib } from '../findings/limits.js';
import { countOf, quote } from '../findings/text.js';
import type { Endpoint } from './endpoint.js';
import { routeTo, type Route } from './proxy.js';
import { realClock, Throttle } from './throttle.js';

export interface HttpOptions {
  /** For one attempt, from connecting to the reply's last byte. */
  timeoutMs?: number | undefined;
  /** Attempts after the first. One that is refused with HTTP 429 does not count. */
  retries?: number | undefined;
  /** The wait before the first retry, doubled each time. Waits for a rate limit scale with it. */
  backoffMs?: number | undefined;
  /** The limit on a reply's size, both as it is sent and once it is unpacked. */
  maxReplyBytes?: number | undefined;
  /** PEM text, trusted in place of the system's authorities. */
  certificate?: string | undefined;
  /** The proxy's URL, in place of the environment's. Loopback is always reached directly. */
  proxy?: string | undefined;
  /** Hears of each retry, of a rate limit, and of each long pause. */
  onNotice?: ((message: string) => void) | undefined;
}

/** Any reply but a redirect, a 429 or a transient failure. The caller judges its status. */
export interface Reply {
  status: number;
  text: string;
}

type Exchange = Reply & Pick<Dispatcher.ResponseData, 'headers'>;

const TOO_MANY_REQUESTS = 429;
const TRANSIENT_STATUSES = new Set([408, 500, 502, 503, 504]);
const UNTRUSTED = /CERT|SIGNATURE|ISSUER/;
const NOT_TLS = /^ERR_SSL_(?:WRONG_VERSION_NUMBER|PACKET_LENGTH_TOO_LONG)$/;
const PERMANENT_FAILURES = /^ERR_(?:SSL|TLS)_|^EPROTO$|^ENOTFOUND$|^HPE_/;
const FIRST_BACKOFF_MS = 500;
const LONGEST_BACKOFF_MS = 30_000;
const LONGEST_RETRY_AFTER_MS = 600_000;
/** A pause of this length is announced, since the run would seem to hang. */
const LONG_PAUSE_MS = 5_000;

/** A failure that is worth another attempt. */
class TransientFailure extends Error {}

export class HttpClient {
  /** The address without its credentials. */
  readonly name: string;
  private readonly route: Route;
  private readonly closed = new AbortController();
  private readonly authorization: string | undefined;
  private readonly throttle: Throttle;
  private hasAnnouncedLimit = false;

  constructor(
    private readonly endpoint: Endpoint,
    private readonly options: HttpOptions = {},
  ) {
    const { origin, basePath, credentials, confidential } = endpoint;
    this.name = origin + basePath;
    if (credentials && !confidential) {
      throw new RunError('usage', `a password is not sent to ${this.name} in the clear; use https`);
    }
    const login = credentials && Buffer.from(`${credentials.user}:${credentials.password}`);
    this.authorization = login?.toString('base64');
    this.route = routeTo(endpoint, options.proxy, options.certificate);
    const firstPauseMs = options.backoffMs ?? FIRST_BACKOFF_MS;
    this.throttle = new Throttle(firstPauseMs, realClock(this.closed.signal));
    setMaxListeners(0, this.closed.signal);
  }

  get(path: string): Promise<Reply> {
    return this.send(path);
  }

  /** Sends JSON. It may be sent more than once, so the request must be safe to repeat. */
  post(path: string, body: unknown): Promise<Reply> {
    return this.send(path, JSON.stringify(body));
  }

  /** Ends the requests and waits that are under way. */
  async close(): Promise<void> {
    this.closed.abort(this.failure('the connection was closed'));
    await this.route.dispatcher.destroy();
  }

  failure(cause: string): RunError {
    const via = this.route.via ? ` (through ${this.route.via})` : '';
    return new RunError('remote', `${this.name}${via}: ${cause}`);
  }

  /** Quotes a server's text with the password hidden: an error page may repeat our headers. */
  excerpt(text: string): string {
    const secrets = [this.authorization, this.endpoint.credentials?.password];
    const hide = (shown: string, secret?: string): string =>
      secret ? shown.replaceAll(secret, '***') : shown;
    return quote(secrets.reduce<string>(hide, text).trim());
  }

  /** The error for a status that the caller cannot use. */
  unexpected({ status, text }: Reply): RunError {
    return this.failure(`it answered HTTP ${status} ${this.excerpt(text)}`);
  }

  private async send(path: string, body?: string): Promise<Reply> {
    const { retries = 5, backoffMs = FIRST_BACKOFF_MS, onNotice } = this.options;
    try {
      return await pRetry(() => this.attempt(path, body), {
        retries,
        minTimeout: backoffMs,
        maxTimeout: LONGEST_BACKOFF_MS,
        randomize: true,
        signal: this.closed.signal,
        shouldRetry: ({ error }) => {
          if (!(error instanceof TransientFailure) || this.closed.signal.aborted) return false;
          onNotice?.(`${this.name}: ${error.message}; trying again`);
          return true;
        },
      });
    } catch (error) {
      if (!(error instanceof TransientFailure)) throw error;
      throw this.failure(`${error.message} (${countOf(retries + 1, 'attempt')})`);
    }
  }

  /** Sends the request again for as long as a rate limit refuses it. */
  private async attempt(path: string, body: string | undefined): Promise<Reply> {
    for (let turn; (turn = await this.throttle.nextTurn());) {
      const { status, text, headers } = await this.exchange(path, body);
      if (status === TOO_MANY_REQUESTS) {
        this.announcePause(this.throttle.noteRefusal(turn, this.retryAfterMs(headers)));
      } else if (TRANSIENT_STATUSES.has(status)) {
        this.throttle.pause(this.retryAfterMs(headers));
        throw new TransientFailure(`it answered HTTP ${status} ${this.excerpt(text)}`);
      } else if (status >= 300 && status < 400) {
        const target = this.excerpt(String(headers.location ?? ''));
        throw this.failure(`it redirects to ${target}; name that address if you trust it`);
      } else {
        this.throttle.noteAnswer();
        return { status, text };
      }
    }
    const waited = `${Math.ceil(this.throttle.pausedMs / 1000)} s`;
    throw this.failure(
      `it still answers HTTP 429 (too many requests) after ${waited} of waiting; run again later`,
    );
  }

  private announcePause(ms: number): void {
    const isLong = ms >= LONG_PAUSE_MS;
    if (this.hasAnnouncedLimit && !isLong) return;
    this.hasAnnouncedLimit = true;
    const step = isLong ? `waiting ${Math.ceil(ms / 1000)} s` : 'slowing down';
    this.options.onNotice?.(`${this.name} limits the rate of requests (HTTP 429); ${step}`);
  }

  /** Retry-After holds either seconds or a date, which is in UTC even where it does not say so. */
  private retryAfterMs(headers: Exchange['headers']): number {
    const header = String(headers['retry-after'] ?? '');
    const date = header.replace(/:\d\d:\d\d(?: \d{4})?$/, '$&Z');
    const wait = /^\d+$/.test(header) ? Number(header) * 1000 : Date.parse(date) - Date.now();
    if (wait > LONGEST_RETRY_AFTER_MS) {
      throw this.failure(`it asks for a pause of ${Math.ceil(wait / 1000)} s; run again later`);
    }
    return wait > 0 ? wait : 0;
  }

  private async exchange(path: string, body: string | undefined): Promise<Exchange> {
    const { timeoutMs = 60_000 } = this.options;
    const deadline = AbortSignal.timeout(timeoutMs);
    try {
      const response = await this.route.dispatcher.request({
        origin: this.endpoint.origin,
        path: this.endpoint.basePath + path || '/',
        method: body === undefined ? 'GET' : 'POST',
        headers: {
          'user-agent': 'politeia-archive',
          'accept-encoding': 'gzip',
          'content-type': body === undefined ? undefined : 'application/json',
          authorization: this.authorization && `Basic ${this.authorization}`,
        },
        body,
        signal: deadline,
      });
      const { statusCode: status, headers } = response;
      return { status, headers, text: await this.read(response) };
    } catch (error) {
      if (error instanceof RunError || error instanceof TransientFailure) throw error;
      if (deadline.aborted) throw new TransientFailure(`no answer within ${timeoutMs / 1000} s`);
      const code = systemCode(error) ?? '';
      const cause = causeOf(error).trim() || code;
      if (UNTRUSTED.test(code)) throw this.failure(`its certificate is not trusted: ${cause}`);
      if (NOT_TLS.test(code))
        throw this.failure('it does not speak TLS; write its URL with http://');
      throw PERMANENT_FAILURES.test(code) ? this.failure(cause) : new TransientFailure(cause);
    }
  }

  private async read({ body, headers }: Dispatcher.ResponseData): Promise<string> {
    const { maxReplyBytes = 32 * 1024 * 1024 } = this.options;
    const tooLarge = (): RunError => this.failure(`its reply is over ${formatMib(maxReplyBytes)}`);
    const chunks: Buffer[] = [];
    let size = 0;
    for await (const chunk of body as AsyncIterable<Buffer>) {
      size += chunk.length;
      if (size > maxReplyBytes) throw tooLarge();
      chunks.push(chunk);
    }
    const sent = Buffer.concat(chunks);
    if (size === 0 || !/gzip/i.test(String(headers['content-encoding']))) return sent.toString();
    try {
      return (await promisify(gunzip)(sent, { maxOutputLength: maxReplyBytes })).toString();
    } catch (error) {
      throw systemCode(error) === 'ERR_BUFFER_TOO_LARGE'
        ? tooLarge()
        : new TransientFailure(`its reply cannot be unpacked: ${causeOf(error)}`);
    }
  }
}
