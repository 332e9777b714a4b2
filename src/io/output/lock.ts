/**
 * One run at a time in a folder. Each run announces itself with a file and then looks for others,
 * so two can never both go on. The file names its process, so a killed run's lock is ignored at once.
 */
import { randomInt, randomUUID } from 'node:crypto';
import { mkdirSync, readdirSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { hostname, uptime } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { sha256Hex } from '../../crypto/hash.js';
import { RunError, systemCode } from '../../findings/errors.js';
import { discardNow } from './busy-files.js';

const LOCK = /^lock-([0-9a-f]{8})-(\d+)-/;
const HOST = sha256Hex(hostname()).slice(0, 8);
/** A run on another machine or in another container shows that it is alive by touching its file. */
const HEARTBEAT_MS = 2_000;
const SILENCE_MS = 30_000;
/** Two runs that start together each see the other, and both step back for a random while. */
const ATTEMPTS = 5;

const heldHere = new Set<string>();

export function isLockFile(name: string): boolean {
  return LOCK.test(name);
}

/** Gives the function that releases the lock. `shown` is the folder as the user named it. */
export async function lockFolder(folder: string, shown: string): Promise<() => void> {
  const own = `lock-${HOST}-${process.pid}-${randomUUID()}`;
  const path = join(folder, own);
  const withdraw = (): void => {
    heldHere.delete(own);
    discardNow(path);
  };
  for (let attempt = 1; ; attempt++) {
    const rival = announce(folder, own);
    if (rival === undefined) break;
    withdraw();
    if (attempt === ATTEMPTS) {
      const owner = `process ${LOCK.exec(rival)?.[2]}`;
      const cure = `wait for it, or if it is gone, delete ${join(folder, rival)}`;
      throw new RunError('output', `another run (${owner}) is writing to ${shown}; ${cure}`);
    }
    await sleep(randomInt(10, 100));
  }

  const heartbeat = setInterval(() => touch(path), HEARTBEAT_MS).unref();
  const release = (): void => {
    clearInterval(heartbeat);
    process.off('exit', release);
    withdraw();
  };
  process.once('exit', release);
  return release;
}

/** Writes this run's lock file, and gives the lock file of any other run that is still alive. */
function announce(folder: string, own: string): string | undefined {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, own), '');
  heldHere.add(own);
  return readdirSync(folder).find((name) => {
    if (name === own || !isLockFile(name)) return false;
    if (isAlive(folder, name)) return true;
    discardNow(join(folder, name));
    return false;
  });
}

function isAlive(folder: string, name: string): boolean {
  const [, host, pid] = LOCK.exec(name) ?? [];
  const touched = statSync(join(folder, name), { throwIfNoEntry: false })?.mtimeMs ?? 0;
  const silence = Date.now() - touched;
  if (host !== HOST) return silence < SILENCE_MS;
  // After a restart of the machine, the process id is someone else's.
  if (silence > uptime() * 1000 + SILENCE_MS) return false;
  if (Number(pid) === process.pid) return heldHere.has(name);
  try {
    return process.kill(Number(pid), 0);
  } catch (error) {
    return systemCode(error) === 'EPERM';
  }
}

function touch(path: string): void {
  try {
    utimesSync(path, new Date(), new Date());
  } catch {
    // The run's own writes will meet the same fault, and report it.
  }
}
