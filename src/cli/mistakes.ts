/** A command line that is wrong, and the cure. */
import { existsSync } from 'node:fs';
import { basename, extname } from 'node:path';
import { distance } from 'fastest-levenshtein';
import type { Options } from 'yargs';
import { RunError } from '../findings/errors.js';
import { quote } from '../findings/text.js';
import { EXPORT_FORMATS, TABLE_NAMES } from '../tables/names.js';
import { namesStdout } from './terminal.js';

export interface Usage {
  name: string;
  /** Each with its description. */
  positionals: readonly (readonly [string, string])[];
  options: Record<string, Options>;
}

type Arguments = Record<string, unknown>;

/** What other tools call the place to write to, and what our commands do, best first. */
const OUTPUT_WORDS = /^(?:o|out|(?:out|output)-?(?:dir|file|folder)|output|dest|dir)$/;
const OUTPUT_FLAGS = ['out', 'legacydir', 'report'];
const GLOBAL_FLAGS = ['help', 'h', 'version', 'debug'];

/** `--format CSV` can mean only one thing. */
export function foldChoices({ options }: Usage, args: Arguments): void {
  for (const [name, { choices }] of Object.entries(options)) {
    const value = args[name];
    if (choices && typeof value === 'string') args[name] = value.trim().toLowerCase();
  }
}

/** The flags that send data to stdout. `--json` with `--report -` asks for one thing. */
export function stdoutFlags(args: Arguments): string[] {
  const flags = ['report', 'junit', 'write-baseline'].filter((flag) =>
    namesStdout(args[flag] as string | undefined),
  );
  return args.json && !flags.includes('report') ? ['json', ...flags] : flags;
}

export function refuseMistakenOutputs({ name, options }: Usage, args: Arguments): void {
  const [first, second] = stdoutFlags(args);
  if (second) throw new RunError('usage', `--${first} and --${second} cannot both go to stdout`);

  // Only a folder has a default.
  const flag = OUTPUT_FLAGS.find((candidate) => options[candidate]?.default !== undefined);
  if (flag === undefined) return;
  const path = String(args[flag]);
  const lead = `--${flag} names a folder, which ${name} fills with several files`;
  if (namesStdout(path)) throw new RunError('usage', `${lead}; --json prints the report`);
  if (!/\.(?:csv|tsv|jsonl?|ndjson|parquet|xlsx?|html?|pdf|zip)$/i.test(path) || existsSync(path))
    return;
  const ending = extname(path);
  const format = EXPORT_FORMATS.find((known) => `.${known}` === ending.toLowerCase());
  const table = format !== 'json' && TABLE_NAMES.find((known) => known === basename(path, ending));
  const more =
    name === 'export' && format ? ` --format ${format}${table ? ` --tables ${table}` : ''}` : '';
  throw new RunError('usage', `${lead}; try --${flag} ${path.slice(0, -ending.length)}${more}`);
}

/** Takes the parser's complaint, which says what is wrong and not what is right. */
export function cureFor(
  complaint: string,
  argv: readonly string[],
  usages: readonly Usage[],
): string {
  const usage = argv.flatMap((word) => usages.find(({ name }) => name === word) ?? [])[0];
  if (!usage) return noSuchCommand(argv, usages);
  // A misspelt flag swallows the word behind it, so it comes before a missing argument.
  const cure =
    unknownFlag(argv, usage, usages) ?? badValue(complaint, usage) ?? wrongCount(complaint, usage);
  return `${cure ?? complaint} (see ${usage.name} --help)`;
}

export function noSuchCommand(argv: readonly string[], usages: readonly Usage[]): string {
  const names = usages.map(({ name }) => name);
  const word = argv.find((candidate) => !candidate.startsWith('-'));
  const meant = word && nearest(word, names);
  if (meant) return `there is no command ${quote(word)}. Did you mean ${meant}?`;
  if (word && existsSync(word))
    return `name a command first, as in: politeia-archive verify ${word}`;
  return `name a command: ${names.join(', ')} (see --help)`;
}

function nearest(typed: string, known: readonly string[]): string | undefined {
  const word = typed.toLowerCase();
  const isNear = (name: string): boolean =>
    distance(word, name) <= (word.length > 4 ? 2 : 1) ||
    (word.length > 2 && (name.startsWith(word) || name.endsWith(word) || word.startsWith(name)));
  return known.filter(isNear).sort((a, b) => distance(word, a) - distance(word, b))[0];
}

function unknownFlag(
  argv: readonly string[],
  usage: Usage,
  usages: readonly Usage[],
): string | undefined {
  const { options } = usage;
  const flags = Object.keys(options);
  const known = [
    ...flags,
    ...Object.values(options).flatMap(({ alias }) => alias ?? []),
    ...GLOBAL_FLAGS,
  ];
  for (const word of argv.slice(0, argv.includes('--') ? argv.indexOf('--') : undefined)) {
    // Never its value, which may be a password.
    const [typed, dashes, spelt = ''] = /^(--?)([a-z][\w-]*)/i.exec(word) ?? [];
    const name = spelt
      .replace(/^no-/, '')
      .replace(/(?<=[a-z])[A-Z]/g, (c) => `-${c.toLowerCase()}`);
    if (!typed || (known.includes(name) && (dashes === '--' || name.length === 1))) continue;

    const lead = `${usage.name} has no option ${typed}`;
    const network = nearest(name, (options.network?.choices ?? []).map(String));
    const owners = usages.filter((other) => name in other.options && other !== usage);
    const output =
      OUTPUT_WORDS.test(name) &&
      (usage.name === 'lookup' ? 'evidence' : OUTPUT_FLAGS.find((flag) => flag in options));
    const meant =
      output || (owners.length === 0 || name in options ? nearest(name, flags) : undefined);
    if (meant) return `${lead}; did you mean --${meant}?`;
    if (network) return `${lead}; did you mean --network ${network}?`;
    return owners.length > 0
      ? `${lead}; it belongs to ${owners.map((o) => o.name).join(', ')}`
      : lead;
  }
  return undefined;
}

function badValue(complaint: string, { options }: Usage): string | undefined {
  const [, flag = '', given] = /Argument: ([\w-]+), Given: "(.*?)", Choices/.exec(complaint) ?? [];
  if (given !== undefined) {
    const choices = (options[flag]?.choices ?? []).map(String);
    const meant = nearest(given, choices);
    return `--${flag} takes ${choices.join(', ')}, not ${quote(given)}${meant ? `; did you mean ${meant}?` : ''}`;
  }
  const [, why, lacking = ''] = /(following|required argument): ([\w-]+)/.exec(complaint) ?? [];
  const describe = options[lacking]?.describe;
  return (
    describe &&
    `--${lacking} ${why === 'following' ? 'needs a value' : 'is required'}: ${lowered(describe)}`
  );
}

function wrongCount(complaint: string, { name, positionals, options }: Usage): string | undefined {
  const form = [name, ...positionals.map(([positional]) => `<${positional}>`)].join(' ');
  const missing = positionals[Number(/non-option arguments: got (\d+)/.exec(complaint)?.[1])];
  if (missing) return `${name} needs <${missing[0]}>: ${lowered(missing[1])}`;
  const extra = /^Unknown arguments?: (.*)/.exec(complaint)?.[1];
  const output = 'out' in options ? 'name the output with --out, and ' : '';
  return extra && `${extra} is more than ${form} takes; ${output}quote a path that has spaces`;
}

function lowered(text: string): string {
  return text.replace(/^[A-Z](?![A-Z])/, (first) => first.toLowerCase());
}
