/** Turns a wrong command line into a message that says how to put it right. */
import { existsSync } from 'node:fs';
import { basename, extname } from 'node:path';
import { closest, distance } from 'fastest-levenshtein';
import { RunError } from '../findings/errors.js';
import { quote } from '../findings/text.js';
import { EXPORT_FORMATS, TABLE_NAMES } from '../tables/names.js';
import { usageLine, type Definition } from './command.js';
import { GLOBAL_OPTIONS, type OptionSet } from './options.js';
import { namesStdout } from './terminal.js';

type Arguments = Record<string, unknown>;

/** What other tools call the flag for their output. */
const OUTPUT_WORDS = /^(?:o|out|(?:out|output)-?(?:dir|file|folder)|output|dest|dir)$/;
/** Our flags for output. The first that a command has is the one to suggest. */
const OUTPUT_FLAGS = ['out', 'report'];
/** What other tools call the job of `show`. */
const LOOKING_WORDS = /^(?:ls|list|info|view|cat|log|get|find|search)$/i;
export const GLOBAL_FLAGS = ['help', 'h', 'version', ...Object.keys(GLOBAL_OPTIONS)];

/** Lets `--network Mainnet` pass for `mainnet`. Call it before yargs validates the choices. */
export function lowerCaseChoices({ options }: Definition, args: Arguments): void {
  for (const [name, { choices }] of Object.entries(options)) {
    const value = args[name];
    if (choices && typeof value === 'string') args[name] = value.trim().toLowerCase();
  }
}

/** The flags that send data to stdout. `--json` and `--report -` print the same, so they count once. */
export function stdoutFlags(args: Arguments): string[] {
  const flags = ['report', 'junit', 'write-baseline'].filter((flag) =>
    namesStdout(args[flag] as string | undefined),
  );
  return args.json && !flags.includes('report') ? ['json', ...flags] : flags;
}

export function refuseMistakenOutputs({ name, options }: Definition, args: Arguments): void {
  const [first, second] = stdoutFlags(args);
  if (second) throw new RunError('usage', `--${first} and --${second} cannot both go to stdout`);

  // An output flag names a folder if it has a default, and otherwise a file.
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

/** Rewords a complaint from yargs, which says what is wrong but not what would be right. */
export function rewordUsageError(
  complaint: string,
  argv: readonly string[],
  commands: readonly Definition[],
): string {
  // A misspelt flag before the command leaves its value where the command should be.
  const words = argv[0]?.startsWith('-') ? argv : argv.slice(0, 1);
  const command = words.flatMap((word) => commands.find(({ name }) => name === word) ?? [])[0];
  if (!command) return noSuchCommand(argv, commands);
  // A misspelt flag swallows the word behind it, so it is named before any missing argument.
  const cure =
    unknownFlag(argv, command, commands) ??
    badValue(complaint, command) ??
    wrongCount(complaint, command);
  return `${cure ?? complaint} (see ${command.name} --help)`;
}

/** The first word that is neither a flag nor a flag's value. */
export function commandWordIn(
  argv: readonly string[],
  commands: readonly Definition[],
): string | undefined {
  const optionSets: OptionSet[] = [GLOBAL_OPTIONS, ...commands.map(({ options }) => options)];
  const takesValue = (word = ''): boolean =>
    word.startsWith('--') && optionSets.some((options) => options[word.slice(2)]?.requiresArg);
  return argv.find((word, i) => !word.startsWith('-') && !takesValue(argv[i - 1]));
}

export function noSuchCommand(argv: readonly string[], commands: readonly Definition[]): string {
  const names = commands.map(({ name }) => name);
  const word = commandWordIn(argv, commands);
  if (word === undefined) return `name a command: ${names.join(', ')} (see --help)`;
  const unknown = `unknown command ${quote(word)}.`;
  const meant = LOOKING_WORDS.test(word) ? 'show' : nearMiss(word, [...names, 'completion']);
  if (meant) return `${unknown} Did you mean ${meant}?`;
  if (existsSync(word)) return `name a command first, as in: politeia-archive verify ${word}`;
  return `${unknown} The nearest is ${closest(word.toLowerCase(), names)}; --help lists them all.`;
}

/** The known word that `typed` is likely a slip for, if there is one. */
export function nearMiss(typed: string, known: readonly string[]): string | undefined {
  const word = typed.toLowerCase();
  const isNear = (name: string): boolean =>
    distance(word, name) <= (word.length > 4 ? 2 : 1) ||
    (word.length > 2 && (name.startsWith(word) || name.endsWith(word) || word.startsWith(name)));
  return known.filter(isNear).sort((a, b) => distance(word, a) - distance(word, b))[0];
}

function unknownFlag(
  argv: readonly string[],
  command: Definition,
  commands: readonly Definition[],
): string | undefined {
  const { options } = command;
  const flags = Object.keys(options);
  const known = [
    ...flags,
    ...Object.values(options).flatMap(({ alias }) => alias ?? []),
    ...GLOBAL_FLAGS,
  ];
  for (const word of argv.slice(0, argv.includes('--') ? argv.indexOf('--') : undefined)) {
    // Only the flag's name is taken, because a value behind `=` may be a password.
    const [typed, dashes, spelt = ''] = /^(--?)([a-z][\w-]*)/i.exec(word) ?? [];
    const name = spelt
      .replace(/^no-/, '')
      .replace(/(?<=[a-z])[A-Z]/g, (c) => `-${c.toLowerCase()}`);
    if (!typed || (known.includes(name) && (dashes === '--' || name.length === 1))) continue;

    const lead = `${command.name} has no option ${typed}`;
    const network = nearMiss(name, (options.network?.choices ?? []).map(String));
    const owners = commands.filter((other) => name in other.options && other !== command);
    const output =
      OUTPUT_WORDS.test(name) &&
      (command.name === 'lookup' ? 'evidence' : OUTPUT_FLAGS.find((flag) => flag in options));
    const meant =
      output ||
      (owners.length === 0 || name in options
        ? nearMiss(name, [...flags, ...Object.keys(GLOBAL_OPTIONS)])
        : undefined);
    if (meant) return `${lead}; did you mean --${meant}?`;
    if (network) return `${lead}; did you mean --network ${network}?`;
    return owners.length > 0
      ? `${lead}; it belongs to ${owners.map((o) => o.name).join(', ')}`
      : lead;
  }
  return undefined;
}

function badValue(complaint: string, command: Definition): string | undefined {
  const options: OptionSet = { ...GLOBAL_OPTIONS, ...command.options };
  const [, flag = '', given] = /Argument: ([\w-]+), Given: "(.*?)", Choices/.exec(complaint) ?? [];
  if (given !== undefined) {
    const choices = (options[flag]?.choices ?? []).map(String);
    const meant = nearMiss(given, choices);
    return `--${flag} takes ${choices.join(', ')}, not ${quote(given)}${meant ? `; did you mean ${meant}?` : ''}`;
  }
  const [, why, lacking = ''] = /(following|required argument): ([\w-]+)/.exec(complaint) ?? [];
  const describe = options[lacking]?.describe;
  return (
    describe &&
    `--${lacking} ${why === 'following' ? 'needs a value' : 'is required'}: ${lowered(describe)}`
  );
}

function wrongCount(complaint: string, command: Definition): string | undefined {
  const { name, positionals, options } = command;
  const form = usageLine(command);
  const missing = positionals[Number(/non-option arguments: got (\d+)/.exec(complaint)?.[1])];
  if (missing) return `${name} needs ${missing.form}: ${lowered(missing.describe)}`;
  const extra = /^Unknown arguments?: (.*)/.exec(complaint)?.[1];
  const output = 'out' in options ? 'name the output with --out, and ' : '';
  return extra && `${extra} is more than ${form} takes; ${output}quote a path that has spaces`;
}

function lowered(text: string): string {
  return text.replace(/^[A-Z](?![A-Z])/, (first) => first.toLowerCase());
}
