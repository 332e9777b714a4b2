/** What a caller may choose beside the pins: which proposals, and how many cores. */
import { availableParallelism } from 'node:os';
import { RunError } from '../../findings/errors.js';
import { quote } from '../../findings/text.js';
import type { CheckPinOptions, PinOptions } from '../../verdict/pins.js';

export interface Progress {
  /** What is being done, such as "verifying". */
  phase: string;
  /** `done` can be a fraction, within a large ballot. */
  done: number;
  total: number;
  /** Ballot lines so far. */
  votes?: number;
}

export interface VerifyOptions extends PinOptions {
  /** Unique prefixes of the tokens to take. Default: all. */
  tokens?: readonly string[] | undefined;
  /** Name, count and give out the records that the server never published. */
  includeUnpublished?: boolean | undefined;
  /** Default: the number of cores, used once there is work enough. */
  jobs?: number | undefined;
  onProgress?: ((progress: Progress) => void) | undefined;
}

export interface CheckOptions extends Omit<VerifyOptions, 'tokens' | 'skip'>, CheckPinOptions {}

const MAX_JOBS = 256;
/** The main thread feeds the workers, and cannot keep more than this many busy. */
const MAX_DEFAULT_JOBS = 16;

export function resolveJobs(jobs = Math.min(availableParallelism(), MAX_DEFAULT_JOBS)): number {
  if (Number.isInteger(jobs) && jobs >= 1 && jobs <= MAX_JOBS) return jobs;
  throw new RunError('usage', `the number of jobs must be a whole number from 1 to ${MAX_JOBS}`);
}

const LIVE_TOKENS =
  "today's site has other tokens, of 16 digits, even for the proposals that it imported; verify --json lists the archive's, with their names";

/** A proposal's URL, on the old site or today's, or the path of its folder, stands for its token. */
function prefixIn(typed: string): string {
  const text = typed.trim().toLowerCase();
  const [, inUrl, inPath] =
    /(?:^|\/)(?:proposals?|record)\/([0-9a-f]{7,64})\b|(?:^|[/\\])([0-9a-f]{64})(?:[/\\]|$)/.exec(
      text,
    ) ?? [];
  return inUrl ?? inPath ?? text;
}

/** The tokens that the prefixes name, in order; all of them if there is no prefix. */
export function selectTokens(
  tokens: readonly string[],
  prefixes: readonly string[] = [],
): string[] {
  if (prefixes.length === 0) return [...tokens];
  const selected = prefixes.map((typed) => {
    const prefix = prefixIn(typed);
    const [match, ...others] = prefix === '' ? [] : tokens.filter((t) => t.startsWith(prefix));
    if (!match) {
      const isLive = /\/record\//.test(typed) || /^[0-9a-f]{16}$/.test(prefix);
      const hint = isLive ? `; ${LIVE_TOKENS}` : '';
      throw new RunError('usage', `no proposal's token starts with ${quote(prefix)}${hint}`);
    }
    if (others.length === 0) return match;
    const some = [match, ...others].slice(0, 5).map((token) => token.slice(0, prefix.length + 8));
    throw new RunError('usage', `the token ${quote(typed)} is ambiguous: ${some.join(', ')}`);
  });
  return [...new Set(selected)].sort();
}
