/** Starts other programs on loopback, and ends them when the test file ends. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterThisFile } from './clean-up.js';

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** Resolves once the program has printed `ready`, and rejects with its output if it ends first. */
export async function startProgram(path: string, args: string[], ready: RegExp, env = {}) {
  const child = spawn(path, args, { env: { ...process.env, ...env } });
  const ended = once(child, 'close');
  let [output, hasEnded] = ['', false];
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
  void ended.finally(() => (hasEnded = true));
  // Trillian's log server can outlive a gentler signal.
  const stop = async (signal: NodeJS.Signals = 'SIGKILL') => void (child.kill(signal), await ended);
  afterThisFile(stop);
  await until(() => ready.test(output) || hasEnded);
  if (hasEnded) throw new Error(`${path} ended:\n${output}`);
  return { stop, output: () => output };
}

export async function until(holds: () => unknown): Promise<void> {
  while (!(await holds())) await sleep(20);
}
