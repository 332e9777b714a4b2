/** The options that commands share, and their translation for the library. */
import type { InferredOptionTypes, Options } from 'yargs';
import type { ReadOptions } from '../archive/verification/selection.js';
import { NETWORK_NAMES } from '../decred/networks.js';
import type { CheckName, Skippable } from '../findings/checks.js';
import { RunError } from '../findings/errors.js';
import { progressReporter } from './progress.js';
import { printDiagnostic } from './terminal.js';

export interface Option extends Options {
  /** The value names a file or folder. With `orKey` it can also be a key itself. */
  path?: true | 'orKey';
  /** The option says what the user trusts or demands, so it is never passed over in silence. */
  pin?: true;
}

export type OptionSet = Record<string, Option>;

/** The headings of a command's help, in order. The command's own options stand above them. */
export const GROUP = {
  selection: 'What to take:',
  trust: 'What you trust:',
  failure: 'When to fail:',
  results: 'Results:',
  speed: 'Speed:',
} as const;

export const VALUE = { type: 'string', requiresArg: true } as const;
export const PATH = { ...VALUE, path: true } as const;
export const NUMBER = { type: 'number', requiresArg: true } as const;
export const FLAG = { type: 'boolean' } as const;
/** An option whose value says what the user trusts, and that the input must match. */
export const PIN = { ...VALUE, pin: true, group: GROUP.trust } as const;

export function outFolder(name: string): typeof PATH & { default: string; describe: string } {
  return { ...PATH, default: name, describe: 'The folder to write' };
}

/** Every command takes these, and only on the command line. */
export const GLOBAL_OPTIONS = {
  config: { ...VALUE, describe: 'Read options from this JSON file; a flag overrides it' },
  debug: { ...FLAG, describe: 'Show the stack trace of a failure' },
} as const satisfies OptionSet;

export const WORK_OPTIONS = {
  jobs: { ...NUMBER, group: GROUP.speed, describe: 'Cores to use', defaultDescription: 'all' },
  crypto: {
    ...VALUE,
    group: GROUP.speed,
    choices: ['native', 'portable'],
    describe: 'The signature engine',
    defaultDescription: 'the fastest that loads',
  },
  quiet: { ...FLAG, group: GROUP.results, alias: 'q', describe: 'Show no progress and no notes' },
} as const satisfies OptionSet;

export const TRUST_OPTIONS = {
  network: { ...PIN, choices: NETWORK_NAMES, default: 'mainnet', describe: 'Where it is from' },
  'server-key': {
    ...PIN,
    path: 'orKey',
    describe: "The server's public key, in hex or as an identity.json",
    defaultDescription: "mainnet's; none on other networks",
  },
  evidence: {
    ...PIN,
    path: true,
    describe: 'A folder of transactions, blocks and users from lookup',
  },
  checkpoint: { ...PIN, array: true, describe: 'A block that you trust, as HEIGHT:HASH' },
} as const satisfies OptionSet;

/** For `lookup` and `anchor`, which ask services on the internet. */
export const PROXY_OPTIONS = {
  proxy: {
    ...VALUE,
    describe: 'A socks5:// or http:// proxy',
    defaultDescription: '$HTTPS_PROXY or $ALL_PROXY',
  },
} as const satisfies OptionSet;

export const USERS_OPTIONS = {
  users: { ...PATH, describe: 'A CSV or JSON file of public keys with user ids or usernames' },
} as const satisfies OptionSet;

export const RESULT_FLAG = { ...FLAG, group: GROUP.results } as const;
export const RESULT_FILE = { ...PATH, group: GROUP.results } as const;
const BASELINE_FILE = { ...PATH, group: GROUP.failure } as const;

export const RESULT_OPTIONS = {
  verbose: { ...RESULT_FLAG, alias: 'v', describe: 'List every finding, with whole tokens' },
  json: { ...RESULT_FLAG, describe: 'Print all results as JSON, and nothing else, on stdout' },
  report: { ...RESULT_FILE, describe: 'Write all results to this JSON file, or - for stdout' },
  'expect-commit': { ...PIN, describe: 'Fail unless this commit is HEAD' },
  'expect-ancestor': { ...PIN, describe: 'Fail unless the history contains this commit' },
  require: {
    ...PIN,
    group: GROUP.failure,
    array: true,
    describe: 'Fail if one of these checks (A,B) is incomplete',
  },
  strict: { ...FLAG, pin: true, group: GROUP.failure, describe: 'Fail on warnings too' },
  baseline: {
    ...BASELINE_FILE,
    describe: 'Accept the findings in this file, and fail only on new ones',
  },
  'write-baseline': {
    ...BASELINE_FILE,
    describe: "Write this run's errors and warnings as a baseline",
  },
  junit: { ...RESULT_FILE, describe: 'Write the results to this JUnit XML file' },
} as const satisfies OptionSet;

const SELECTION_FLAG = { ...FLAG, group: GROUP.selection } as const;

export const UNPUBLISHED_OPTIONS = {
  'include-unpublished': {
    ...SELECTION_FLAG,
    describe: 'Take the records that were never published too',
  },
} as const satisfies OptionSet;

/** For the commands whose output is for the public. They take the flag only to say why they refuse it. */
export const PUBLIC_OPTIONS = {
  'include-unpublished': { ...FLAG, hidden: true },
} as const satisfies OptionSet;

/** For the commands that check a migrated folder. */
export const AUDIT_OPTIONS = {
  ...TRUST_OPTIONS,
  identity: {
    ...PIN,
    path: 'orKey',
    describe: 'The key given to migrate --identity, in hex or as a file',
  },
} as const satisfies OptionSet;

/** For every command that reads an archive. */
export const ARCHIVE_OPTIONS = {
  ...TRUST_OPTIONS,
  token: {
    ...VALUE,
    group: GROUP.selection,
    array: true,
    describe: 'Only this proposal: a prefix or URL (repeatable)',
  },
  ...UNPUBLISHED_OPTIONS,
  skip: {
    ...VALUE,
    group: GROUP.speed,
    array: true,
    describe: 'Go without these slow checks: receipt,voteSigner',
  },
  ...WORK_OPTIONS,
  ...RESULT_OPTIONS,
} as const satisfies OptionSet;

/** For every command that writes what the archive holds. */
export const CONTENT_OPTIONS = {
  'include-censored': { ...SELECTION_FLAG, describe: 'Keep the text of censored comments' },
  'allow-errors': { ...SELECTION_FLAG, describe: 'Write proposals that have errors too, marked' },
  ...ARCHIVE_OPTIONS,
} as const satisfies OptionSet;

/** For `migrate` and `convert`, whose output is kept. They take `--skip` only to say why they refuse it. */
export const LASTING_OPTIONS = {
  ...CONTENT_OPTIONS,
  skip: { ...ARCHIVE_OPTIONS.skip, hidden: true },
} as const satisfies OptionSet;

export type ArchiveArguments = Partial<InferredOptionTypes<typeof CONTENT_OPTIONS>>;

/** `--skip a,b` and `--skip a --skip b` give the same list. */
export function splitAtCommas(values: string[] | undefined): string[] | undefined {
  return values?.flatMap((value) => value.split(',')).map((value) => value.trim());
}

export function isUnpinned(args: ArchiveArguments): boolean {
  return (args['expect-commit'] ?? args['expect-ancestor']) === undefined;
}

export function libraryOptions(args: ArchiveArguments): ReadOptions {
  return {
    includeCensored: args['include-censored'],
    includeUnpublished: args['include-unpublished'],
    allowErrors: args['allow-errors'],
    network: args.network,
    serverKey: args['server-key'],
    evidence: args.evidence,
    checkpoints: args.checkpoint,
    tokens: splitAtCommas(args.token),
    jobs: args.jobs,
    crypto: args.crypto,
    expectCommit: args['expect-commit']?.trim(),
    expectAncestor: args['expect-ancestor']?.trim(),
    // The casts are safe: `resolvePins` refuses a name that is no check's.
    require: splitAtCommas(args.require) as CheckName[] | undefined,
    skip: splitAtCommas(args.skip) as Skippable[] | undefined,
    onProgress: args.quiet ? undefined : progressReporter(),
    onNotice: (message) => printDiagnostic(`note: ${message}`),
  };
}

/** Refuses `--out a --out b` and `--no-out`, which yargs would pass on as a list and as `false`. */
export function refuseMisshapenOptions(args: Record<string, unknown>, options: unknown): true {
  const { array, boolean } = options as Record<'array' | 'boolean', string[]>;
  const repeatable = ['_', ...array];
  const typed = Object.keys(args).filter((name) => !/[A-Z]/.test(name));
  const repeated = typed.find((name) => Array.isArray(args[name]) && !repeatable.includes(name));
  if (repeated) throw new RunError('usage', `--${repeated} is given more than once`);
  const negated = typed.find(
    (name) => !boolean.includes(name) && [args[name]].flat().includes(false),
  );
  if (negated) throw new RunError('usage', `there is no --no-${negated}; leave --${negated} out`);
  return true;
}
