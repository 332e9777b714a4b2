/** The memory of a process's children, from Linux's /proc. */
import { existsSync, readdirSync, readFileSync } from 'node:fs';

export interface ChildMemory {
  /** Resident, which for git includes the pages of the pack that it has mapped. */
  peakBytes: number;
  /** Without mapped files. */
  peakAnonymousBytes: number;
}

const INTERVAL_MS = 100;

function readStatus(pid: string): string {
  try {
    return readFileSync(`/proc/${pid}/status`, 'utf8');
  } catch {
    // The process ended after it was listed.
    return '';
  }
}

function field(status: string, name: string): number {
  return Number(new RegExp(`^${name}:\\s*(\\d+)`, 'm').exec(status)?.[1] ?? 0);
}

/** Samples until the returned function is called. A child that lives between two samples is missed. */
export function watchChildren(parent: number): () => ChildMemory | null {
  if (!existsSync('/proc/self/status')) return () => null;
  const peak = { peakBytes: 0, peakAnonymousBytes: 0 };
  const strangers = new Set<string>();

  const timer = setInterval(() => {
    const children = [];
    for (const pid of readdirSync('/proc')) {
      if (!/^\d+$/.test(pid) || strangers.has(pid)) continue;
      const status = readStatus(pid);
      if (field(status, 'PPid') !== parent) strangers.add(pid);
      // Between fork and exec a child still has its parent's name and memory.
      else if (/^Name:\s*git/.test(status)) children.push(status);
    }
    const total = (name: string, all: string[]): number =>
      1024 * all.reduce((sum, status) => sum + field(status, name), 0);
    peak.peakBytes = Math.max(peak.peakBytes, total('VmHWM', children));
    peak.peakAnonymousBytes = Math.max(peak.peakAnonymousBytes, total('RssAnon', children));
  }, INTERVAL_MS);

  return () => {
    clearInterval(timer);
    return peak;
  };
}
