/** Starts a fresh `serve` on loopback, has readers fetch ballots, and times small requests meanwhile. */
import { spawn } from 'node:child_process';
import { once, setMaxListeners } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { Agent, request, type IncomingMessage, type RequestOptions } from 'node:http';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';

const PROBE_INTERVAL_MS = 10;
const WARM_UP_PROBES = 100;
/** A small request that is unanswered this long after the scenario's end counts with that time. */
const GRACE_MS = 5000;

export interface Scenario {
  /** One for each reader. */
  tokens: string[];
  route: 'results' | 'v1';
  bytesPerSecond: number;
}

export interface Figures {
  requests: number;
  unanswered: number;
  medianMs: number;
  p99Ms: number;
  maxMs: number;
  /** Null where there is no /proc. */
  peakMB: number | null;
  /** The readers who got any of their ballot. */
  readersServed: number;
  readMB: number;
}

async function ask(url: string, body: string | undefined, options: RequestOptions) {
  const sent = request(url, { ...options, method: body === undefined ? 'GET' : 'POST' });
  const [response] = (await once(sent.end(body), 'response')) as [IncomingMessage];
  // Aborting the request later is reported here as well as to the response's reader.
  sent.on('error', () => {});
  if (response.statusCode !== 200) throw new Error(`${url} answered ${response.statusCode}`);
  return response;
}

/** Fetches a ballot again and again until `signal`. Gives the number of bytes that it read. */
async function readBallots(url: string, token: string, scenario: Scenario, signal: AbortSignal) {
  const started = performance.now();
  let bytes = 0;
  try {
    for (;;) {
      const options = { signal, agent: false };
      const response = await (scenario.route === 'v1'
        ? ask(`${url}/v1/proposals/${token}/votes`, undefined, options)
        : ask(`${url}/ticketvote/v1/results`, JSON.stringify({ token }), options));
      for await (const chunk of response as AsyncIterable<Buffer>) {
        bytes += chunk.length;
        const aheadMs = (1000 * bytes) / scenario.bytesPerSecond - (performance.now() - started);
        if (aheadMs > 0) await sleep(aheadMs, undefined, { signal });
      }
    }
  } catch (error) {
    if (!signal.aborted) throw error;
  }
  return bytes;
}

async function timeSmallRequest(url: string, options: RequestOptions, due = performance.now()) {
  let answered = true;
  try {
    await text(await ask(`${url}/records/v1/policy`, '{}', options));
  } catch {
    answered = false;
  }
  return { answered, ms: performance.now() - due };
}

/** Sends on a fixed schedule. Waiting for each answer would count a long stall as one slow request. */
async function probe(url: string, agent: Agent, seconds: number) {
  const signal = AbortSignal.timeout(1000 * seconds + GRACE_MS);
  setMaxListeners(0, signal);
  const started = performance.now();
  const probes = [];
  for (let due = started; due < started + 1000 * seconds; due += PROBE_INTERVAL_MS) {
    if (due > performance.now()) await sleep(due - performance.now());
    probes.push(timeSmallRequest(url, { agent, signal }, Math.min(due, performance.now())));
  }
  return Promise.all(probes);
}

async function announcedUrl(stdout: Readable): Promise<string> {
  for await (const line of createInterface(stdout)) {
    const url = /http:\/\/127\.0\.0\.1:\d+/.exec(line)?.[0];
    if (url) return url;
  }
  throw new Error('serve ended before it listened');
}

function peakMegabytes(pid: number | undefined): number | null {
  const path = `/proc/${pid}/status`;
  const peak = existsSync(path) && /VmHWM:\s*(\d+)/.exec(readFileSync(path, 'utf8'))?.[1];
  return peak ? Math.round((1024 * Number(peak)) / 1e6) : null;
}

export async function measureScenario(
  cli: string,
  folder: string,
  scenario: Scenario,
  seconds: number,
): Promise<Figures> {
  const server = spawn(process.execPath, [cli, 'serve', folder, '--listen', '127.0.0.1:0'], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const agent = new Agent({ keepAlive: true, maxSockets: 32 });
  try {
    const url = await announcedUrl(server.stdout);
    for (let i = 0; i < WARM_UP_PROBES; i++) await timeSmallRequest(url, { agent });
    const signal = AbortSignal.timeout(1000 * seconds);
    setMaxListeners(0, signal);
    const [probes, ...bytesRead] = await Promise.all([
      probe(url, agent, seconds),
      ...scenario.tokens.map((token) => readBallots(url, token, scenario, signal)),
    ]);
    const times = probes.map(({ ms }) => ms).sort((a, b) => a - b);
    const percentile = (share: number) =>
      Number(times[Math.ceil(share * times.length) - 1].toFixed(1));
    return {
      requests: probes.length,
      unanswered: probes.filter(({ answered }) => !answered).length,
      medianMs: percentile(0.5),
      p99Ms: percentile(0.99),
      maxMs: percentile(1),
      peakMB: peakMegabytes(server.pid),
      readersServed: bytesRead.filter((bytes) => bytes > 0).length,
      readMB: Math.round(bytesRead.reduce((sum, bytes) => sum + bytes, 0) / 1e6),
    };
  } finally {
    agent.destroy();
    server.kill('SIGKILL');
  }
}
