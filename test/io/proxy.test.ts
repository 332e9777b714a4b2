/** The named host does not exist: only the loopback proxy knows to send it to the loopback server. */
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import * as net from 'node:net';
import { gzipSync } from 'node:zlib';
import { beforeEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { parseEndpoint } from '../../src/io/endpoint.js';
import { HttpClient, type HttpOptions } from '../../src/io/http.js';
import { routeTo } from '../../src/io/proxy.js';
import { selfSigned } from '../support/migrations.js';
import { serve } from '../support/services.js';

const HOST = 'explorer.invalid';

beforeEach(() => {
  for (const name of Object.keys(process.env))
    if (/_proxy$/i.test(name)) vi.stubEnv(name, undefined);
  return () => vi.unstubAllEnvs();
});

function get(url: string, options: HttpOptions = {}) {
  const client = new HttpClient(parseEndpoint(url, ''), { retries: 0, ...options });
  onTestFinished(() => client.close());
  return client.get('/');
}

/** It speaks SOCKS5 and HTTP CONNECT, and records where it was asked to go. */
async function proxyTo(host: string) {
  const asked: string[] = [];
  const server = net.createServer(async (client) => {
    client.on('error', () => undefined);
    const next = async () => (await once(client, 'data'))[0] as Buffer;
    const opening = await next();
    if (opening[0] === 5) {
      client.write(Buffer.of(5, 0));
      const request = await next();
      asked.push(
        `type ${request[3]} ${request.subarray(5, -2)}:${request.readUInt16BE(request.length - 2)}`,
      );
      client.write(Buffer.of(5, 0, 0, 1, 0, 0, 0, 0, 0, 0));
    } else {
      asked.push(opening.toString().split(' ', 2).join(' '));
      client.write('HTTP/1.1 200 OK\r\n\r\n');
    }
    const target = net
      .connect(Number(host.split(':')[1]), '127.0.0.1')
      .on('error', () => undefined);
    client.pipe(target).pipe(client);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return { asked, address: `127.0.0.1:${(server.address() as net.AddressInfo).port}` };
}

describe('a proxy', () => {
  it.each([
    ['socks5://', `type 3 ${HOST}:80`],
    ['', `type 3 ${HOST}:80`],
    ['http://', `CONNECT ${HOST}:80`],
  ])('"%s" is given the name, which is not looked up here', async (scheme, due) => {
    const { asked, address } = await proxyTo((await serve(() => ({ body: 'Hello' }))).host);
    expect((await get(`http://${HOST}`, { proxy: scheme + address })).text).toBe('Hello');
    expect(asked).toEqual([due]);
  });

  it("does not weaken TLS: the certificate must be the named host's", async () => {
    const { cert, key } = selfSigned();
    const tls = { cert: readFileSync(cert, 'utf8'), key: readFileSync(key) };
    const { address } = await proxyTo((await serve(() => ({}), tls)).host);
    const options = { proxy: address, certificate: tls.cert };
    await expect(get(`https://${HOST}`, options)).rejects.toThrow(
      /certificate is not trusted.*explorer\.invalid/,
    );
  });

  it('that is down fails the request, and its password is not shown', async () => {
    const { host, stop } = await serve(() => ({}));
    await stop();
    const failure = await get(`http://${HOST}`, { proxy: `socks5://me:secret@${host}` }).catch(
      String,
    );
    expect(failure).toContain(`(through socks5://${host})`);
    expect(failure).not.toContain('secret');
  });

  it.each<[Record<string, string>, string, string | undefined]>([
    [{ HTTPS_PROXY: 'http://127.0.0.1:1' }, `https://${HOST}`, 'http://127.0.0.1:1'],
    [{ https_proxy: '127.0.0.1:1' }, `https://${HOST}`, 'http://127.0.0.1:1'],
    [{ HTTPS_PROXY: 'socks5h://127.0.0.1:1' }, `http://${HOST}`, 'socks5h://127.0.0.1:1'],
    [{ ALL_PROXY: 'socks5://127.0.0.1:1' }, `https://${HOST}`, 'socks5://127.0.0.1:1'],
    [{ ALL_PROXY: 'socks5://127.0.0.1:1', NO_PROXY: '.invalid' }, `https://${HOST}`, undefined],
    [{ ALL_PROXY: 'socks5://127.0.0.1:1' }, 'https://127.0.0.1:9109', undefined],
  ])('in %j takes %s through %s', (env, url, via) => {
    for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
    expect(routeTo(parseEndpoint(url, ''), undefined, undefined).via).toBe(via);
  });

  it('of an unknown kind is refused, not passed over', () => {
    vi.stubEnv('ALL_PROXY', 'socks4://127.0.0.1:1');
    expect(() => routeTo(parseEndpoint(HOST, ''), undefined, undefined)).toThrow(
      'must be a socks5://',
    );
  });
});

it('asks for gzip, and holds the limit against what it unpacks to', async () => {
  const { url, requests } = await serve((_, raw) => {
    raw.writeHead(200, { 'content-encoding': 'gzip' }).end(gzipSync('a'.repeat(2 ** 21)));
    return undefined;
  });
  expect((await get(url)).text).toHaveLength(2 ** 21);
  expect(requests[0].headers['accept-encoding']).toBe('gzip');
  await expect(get(url, { maxReplyBytes: 2 ** 20 })).rejects.toThrow('its reply is over 1 MiB');
});
