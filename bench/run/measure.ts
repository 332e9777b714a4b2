/** Runs a Node program and measures it. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import type { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { watchChildren, type ChildMemory } from './child-memory.js';
import type { Traffic } from './dcrdata.js';

/** What the probe reports. Figures about git are `null` where there is no /proc. */
interface Usage {
  cpuSeconds: number;
  peakBytes: number;
  gitCpuSeconds: number | null;
}

export interface Measurement extends Usage {
  wallSeconds: number;
  gitMemory: ChildMemory | null;
  traffic?: Traffic;
}

const PROBE = new URL('./usage-probe.js', import.meta.url).href;

/** Throws unless the program exits with 0. */
export async function measure(
  program: string,
  args: string[],
  nodeFlags: string[] = [],
): Promise<Measurement> {
  const started = performance.now();
  const child = spawn(process.execPath, ['--import', PROBE, ...nodeFlags, program, ...args], {
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
  });
  const stopWatching = watchChildren(child.pid ?? -1);
  const outputs = Promise.all(child.stdio.slice(1).map((stream) => text(stream as Readable)));
  let gitMemory;
  try {
    await once(child, 'close');
  } finally {
    gitMemory = stopWatching();
  }
  const wallSeconds = (performance.now() - started) / 1000;

  const [stdout = '', stderr = '', usage = ''] = await outputs;
  if (child.exitCode !== 0) {
    const ending = child.signalCode ?? `exit ${child.exitCode}`;
    throw new Error(
      `${ending} from ${args.join(' ')}\n${stdout.slice(-2000)}${stderr.slice(-2000)}`,
    );
  }
  return { wallSeconds, ...(JSON.parse(usage) as Usage), gitMemory };
}
