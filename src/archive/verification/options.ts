/** What a caller may choose, and those choices checked and made ready. */
import { availableParallelism } from 'node:os';
import type { Trust } from '../../checks/context.js';
import { loadEngine, type EngineName } from '../../crypto/engine.js';
import {
  NETWORK_NAMES,
  NETWORKS,
  withCheckpoints,
  type NetworkName,
} from '../../decred/networks.js';
import {
  CHECKS,
  OUTPUT_CHECKS,
  SKIPPABLE,
  type CheckName,
  type Skippable,
} from '../../findings/checks.js';
import { RunError } from '../../findings/errors.js';
import { quote } from '../../findings/text.js';
import { readPublicKey } from '../../io/key-files.js';

export interface Progress {
  /** What is being done, such as "verifying". */
  phase: string;
  /** `done` can be a fraction, within a large ballot. */
  done: number;
  total: number;
  /** Ballot lines so far. */
  votes?: number;
}

interface TrustOptions {
  /** Default `mainnet`. */
  network?: NetworkName | undefined;
  /** 64 hex digits, or the path of an identity file. Default: the network's, if it is public. */
  serverKey?: string | undefined;
  /** Blocks that you trust, each as `HEIGHT:HASH`, beside those that are built in. */
  checkpoints?: readonly string[] | undefined;
  /** Default: for each operation, the fastest way that loads. `native` insists on both packages. */
  crypto?: EngineName | undefined;
  /** Told what bears on a run but not on its result, such as the engine in use. */
  onNotice?: ((message: string) => void) | undefined;
}

export interface VerifyOptions extends TrustOptions {
  /** Unique prefixes of the tokens to take. Default: all. */
  tokens?: readonly string[] | undefined;
  /** A folder written by `lookup`. */
  evidence?: string | undefined;
  /** Default: the number of cores, used once there is work enough. */
  jobs?: number | undefined;
  /** It is an error if HEAD is another commit, or unknown. */
  expectCommit?: string | undefined;
  /** It is an error if one of these checks leaves anything unverifiable. */
  require?: readonly CheckName[] | undefined;
  /** Checks to go without. Their items count as unverifiable, with the reason `skipped`. */
  skip?: readonly Skippable[] | undefined;
  onProgress?: ((progress: Progress) => void) | undefined;
}

const MAX_JOBS = 256;
/** One thread feeds the workers, and cannot keep more than this busy. */
const MAX_DEFAULT_JOBS = 16;

export async function resolveTrust(options: TrustOptions): Promise<Trust> {
  const { network: name = 'mainnet', serverKey, crypto = 'native', onNotice } = options;
  if (!NETWORK_NAMES.includes(name)) {
    throw new RunError('usage', `the network must be one of ${NETWORK_NAMES.join(', ')}`);
  }
  const network = withCheckpoints(NETWORKS[name], options.checkpoints);
  const pinned = serverKey === undefined ? network.serverKey : readPublicKey(serverKey);

  const engine = await loadEngine(crypto);
  const { missing } = engine;
  if (missing.length > 0) {
    const names = missing.map(({ name }) => name).join(' and ');
    const fact = `the optional ${missing.length > 1 ? 'packages' : 'package'} ${names} cannot be loaded`;
    if (options.crypto) throw new RunError('engine', `${fact}; leave out --crypto native`);
    onNotice?.(
      `${fact}; using ${missing.map(({ standIn }) => standIn).join(' and ')}, which is slower`,
    );
  }
  if (crypto === 'portable') onNotice?.('using the slower portable engine');
  return { engine, network, serverKey: pinned };
}

export function resolveJobs(jobs = Math.min(availableParallelism(), MAX_DEFAULT_JOBS)): number {
  if (Number.isInteger(jobs) && jobs >= 1 && jobs <= MAX_JOBS) return jobs;
  throw new RunError('usage', `the number of jobs must be a whole number from 1 to ${MAX_JOBS}`);
}

/** A misspelt demand would otherwise demand nothing. */
export function validateDemands({ expectCommit, require = [], skip = [] }: VerifyOptions): void {
  if (expectCommit !== undefined && !/^[0-9a-f]{7,40}$/i.test(expectCommit)) {
    throw new RunError(
      'usage',
      `the expected commit ${quote(expectCommit)} is not 7 to 40 hex digits`,
    );
  }
  const known: readonly string[] = [...CHECKS, ...OUTPUT_CHECKS];
  const unknown = require.find((check) => !known.includes(check));
  if (unknown !== undefined) {
    throw new RunError('usage', `there is no check ${quote(unknown)}; use ${CHECKS.join(', ')}`);
  }
  for (const check of skip) {
    if (!SKIPPABLE.includes(check)) {
      throw new RunError('usage', `--skip takes ${SKIPPABLE.join(' and ')}, not ${quote(check)}`);
    }
    if (require.includes(check))
      throw new RunError('usage', `--skip ${check} contradicts --require ${check}`);
  }
}

/** For the runs whose results are kept, or rest on every check. */
export function refuseSkipping({ skip = [] }: Pick<VerifyOptions, 'skip'>, why: string): void {
  if (skip.length > 0) throw new RunError('usage', `--skip cannot be used here: ${why}`);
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
