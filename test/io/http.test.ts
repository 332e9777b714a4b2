import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { parseEndpoint, readCertificate } from '../../src/io/endpoint.js';
import { HttpClient, type HttpOptions } from '../../src/io/http.js';
import { scratch } from '../support/folders.js';
import { serve } from '../support/services.js';

function clientOf(url: string, options: HttpOptions = {}): HttpClient {
  const client = new HttpClient(parseEndpoint(url, '--url'), { backoffMs: 1, ...options });
  onTestFinished(() => client.close());
  return client;
}

describe('retries', () => {
  it.each([500, 502, 503, 504])('outlast HTTP %i', async (status) => {
    const notices: string[] = [];
    const server = await serve(() => (server.requests.length < 3 ? { status } : { body: 'ok' }));
    const client = clientOf(server.url, { onNotice: (notice) => notices.push(notice) });
    expect(await client.post('/a', [1])).toEqual({ status: 200, text: 'ok' });
    expect(server.requests.map(({ body }) => body)).toEqual(['[1]', '[1]', '[1]']);
    expect(notices).toHaveLength(2);
  });

  it('end, and say what failed', async () => {
    const server = await serve(() => ({ status: 503, body: 'syncing\x1b[2J' }));
    await expect(clientOf(server.url, { retries: 2 }).get('')).rejects.toMatchObject({
      code: 'remote',
      message: `${server.url}: it answered HTTP 503 "syncing\\u001b[2J" (3 attempts)`,
    });
    expect(server.requests).toHaveLength(3);
  });

  it('leave other statuses to the caller', async () => {
    const server = await serve(() => ({ status: 422 }));
    expect((await clientOf(server.url).get('')).status).toBe(422);
    expect(server.requests).toHaveLength(1);
  });

  it('outlast a connection that breaks within the reply', async () => {
    const server = await serve((_, raw) => {
      if (server.requests.length > 1) return { body: 'whole' };
      raw.writeHead(200, { 'content-length': 100 }).write('half', () => raw.destroy());
    });
    expect((await clientOf(server.url).get('')).text).toBe('whole');
  });

  it('wait as long as Retry-After says', async () => {
    const arrivals: number[] = [];
    const server = await serve(() =>
      arrivals.push(performance.now()) > 1 ? {} : { status: 503, headers: { 'retry-after': '1' } },
    );
    await clientOf(server.url).get('');
    expect(arrivals[1]! - arrivals[0]!).toBeGreaterThanOrEqual(1000);
  });

  it.each(['86400', 'Fri, 31 Dec 9999 23:59:59 GMT'])('do not wait for %s', async (header) => {
    const server = await serve(() => ({ status: 503, headers: { 'retry-after': header } }));
    await expect(clientOf(server.url).get('')).rejects.toThrow(/pause of \d+ s; run again later/);
    expect(server.requests).toHaveLength(1);
  });

  it.each([
    'Sun, 06 Nov 1994 09:00:00 GMT',
    'Sunday, 06-Nov-94 09:00:00 GMT',
    'Sun Nov  6 09:00:00 1994',
  ])('read %s as UTC', async (header) => {
    vi.stubEnv('TZ', 'Asia/Tokyo');
    const now = vi.spyOn(Date, 'now').mockReturnValue(Date.UTC(1994, 10, 6, 8));
    onTestFinished(() => {
      now.mockRestore();
      vi.unstubAllEnvs();
    });
    const server = await serve(() => ({ status: 503, headers: { 'retry-after': header } }));
    await expect(clientOf(server.url).get('')).rejects.toThrow('a pause of 3600 s');
  });
});

describe('a rate limit', () => {
  it('uses up no retries, and is announced once', async () => {
    const notices: string[] = [];
    const server = await serve(() =>
      server.requests.length < 5 ? { status: 429 } : { body: 'ok' },
    );
    const client = clientOf(server.url, { retries: 0, onNotice: (text) => notices.push(text) });
    expect((await client.get('')).text).toBe('ok');
    expect(notices).toEqual([`${server.url} limits the rate of requests (HTTP 429); slowing down`]);
  });

  it('does not renew the retries of other failures', async () => {
    const server = await serve(() => ({ status: server.requests.length % 2 ? 429 : 503 }));
    await expect(clientOf(server.url, { retries: 1 }).get('')).rejects.toThrow('(2 attempts)');
    expect(server.requests).toHaveLength(4);
  });

  it('announces a long pause, which closing the client ends', async () => {
    const server = await serve(() => ({ status: 429, headers: { 'retry-after': '30' } }));
    const onNotice = vi.fn(() => void setImmediate(() => client.close()));
    const client = clientOf(server.url, { onNotice });
    await expect(client.get('')).rejects.toThrow('the connection was closed');
    expect(onNotice.mock.calls).toEqual([[expect.stringContaining('waiting 30 s')]]);
  });
});

describe('bounds', () => {
  it.each(['headers', 'body'])('a server that never ends its %s', async (part) => {
    const server = await serve((_, raw) => void (part === 'body' && raw.write('a start')));
    await expect(clientOf(server.url, { timeoutMs: 50, retries: 1 }).get('')).rejects.toThrow(
      'no answer within 0.05 s (2 attempts)',
    );
  });

  it('a reply that is too large', async () => {
    const server = await serve(() => ({ body: 'x'.repeat(2 ** 20 + 1) }));
    const reply = clientOf(server.url, { maxReplyBytes: 2 ** 20 }).get('');
    await expect(reply).rejects.toThrow('its reply is over 1 MiB');
  });

  it('a redirect', async () => {
    const other = await serve(() => ({}));
    const server = await serve(() => ({ status: 307, headers: { location: other.url } }));
    await expect(clientOf(server.url).get('')).rejects.toThrow(`redirects to "${other.url}"`);
    expect(other.requests).toEqual([]);
  });
});

describe('passwords', () => {
  it('go from the URL to the header, and into no message', async () => {
    const server = await serve(({ headers }) => ({
      status: 500,
      body: `${headers.authorization} s3c/ret`,
    }));
    const client = clientOf(`http://me:s3c%2Fret@${server.host}/base/`, { retries: 0 });
    await expect(client.get('/x')).rejects.toMatchObject({
      message: `${server.url}/base: it answered HTTP 500 "Basic *** ***" (1 attempt)`,
    });
    expect(server.requests[0]).toMatchObject({
      url: '/base/x',
      headers: { authorization: `Basic ${btoa('me:s3c/ret')}` },
    });
  });

  it.each([
    'ftp://me:s3cret@host.invalid',
    'https://me:s3cret@',
    'https://me:s3cret/x@host.invalid',
    'https://me:12/s3cret@host.invalid',
    'https://me:12#s3cret@host.invalid',
    'https://host.invalid/?key=s3cret',
  ])('stay out of the refusal of %s', (url) => {
    expect(() => parseEndpoint(url, '--rpc')).toThrow(/^--rpc must(?!.*s3cret)/);
  });

  it('are never sent to another machine in the clear', () => {
    const endpoint = parseEndpoint('http://me:s3cret@host.invalid', '--rpc');
    expect(() => new HttpClient(endpoint)).toThrow('not sent to http://host.invalid in the clear');
    expect(parseEndpoint('host.invalid:9109', '--rpc').origin).toBe('https://host.invalid:9109');
  });
});

describe.skipIf(spawnSync('openssl', ['version']).status !== 0)('TLS (needs openssl)', () => {
  function selfSigned(algorithm: string, name = 'IP:127.0.0.1') {
    const cwd = scratch();
    const request = `req -x509 -nodes -newkey ${algorithm} -subj /CN=test -addext subjectAltName=${name}`;
    spawnSync('openssl', `${request} -keyout key -out cert`.split(' '), { cwd });
    return { key: readFileSync(join(cwd, 'key')), cert: readCertificate(join(cwd, 'cert')) };
  }

  // dcrd's kind of key, and dcrwallet's.
  it.each(['ec -pkeyopt ec_paramgen_curve:P-256', 'ed25519'])(
    'trusts a self-signed %s certificate only when it is given',
    async (algorithm) => {
      const tls = selfSigned(algorithm);
      const server = await serve(() => ({ body: 'ok' }), tls);
      for (const certificate of [undefined, selfSigned(algorithm).cert]) {
        const reply = clientOf(server.url, { certificate }).get('');
        await expect(reply).rejects.toThrow(/its certificate is not trusted(?!.*attempts)/);
      }
      expect(server.requests).toEqual([]);
      expect((await clientOf(server.url, { certificate: tls.cert }).get('')).text).toBe('ok');
    },
  );

  it('refuses a certificate for another name', async () => {
    const tls = selfSigned('ed25519', 'DNS:other.invalid');
    const server = await serve(() => ({}), tls);
    await expect(clientOf(server.url, { certificate: tls.cert }).get('')).rejects.toThrow(
      /not trusted.*does not match/,
    );
  });
});

it('says so when the server does not speak TLS', async () => {
  const server = await serve(() => ({}));
  await expect(clientOf(server.host).get('')).rejects.toThrow(/: it does not speak TLS[^(]*$/);
});

it('refuses a certificate file that holds none', () => {
  const path = join(scratch(), 'rpc.key');
  writeFileSync(path, 'not a certificate');
  expect(() => readCertificate(path)).toThrow('it holds no certificate');
});
