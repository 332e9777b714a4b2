// Preloaded into the measured command. At exit it writes its resource use to descriptor 3.
import { existsSync, readFileSync, writeSync } from 'node:fs';
import process from 'node:process';
import { isMainThread } from 'node:worker_threads';

const TICKS_PER_SECOND = 100;

function usage() {
  const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
  const cpuSeconds = (userCPUTime + systemCPUTime) / 1e6;
  if (!existsSync('/proc/self/stat')) {
    return { cpuSeconds, peakBytes: 1024 * maxRSS, gitCpuSeconds: null };
  }
  // On Linux maxRSS starts from the size of the parent that forked; VmHWM is this program's alone.
  const [, peak] = /VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'));
  const fields = readFileSync('/proc/self/stat', 'utf8').replace(/.*\) /s, '').split(' ');
  const [childrenUser, childrenSystem] = fields.slice(13, 15).map(Number);
  const gitCpuSeconds = (childrenUser + childrenSystem) / TICKS_PER_SECOND;
  return { cpuSeconds, peakBytes: 1024 * peak, gitCpuSeconds };
}

if (isMainThread) process.on('exit', () => writeSync(3, JSON.stringify(usage())));
