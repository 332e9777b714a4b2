/**
 * `--config FILE`: a JSON object of long options, which all commands can share. The file is never
 * looked for, because the current folder may be the archive, and an input must not supply its own pins.
 */
import { homedir } from 'node:os';
import { dirname, isAbsolute, join } from 'node:path';
import { FormatError, RunError } from '../findings/errors.js';
import { quote } from '../findings/text.js';
import { parseJson } from '../io/json.js';
import { realPath } from '../io/output/paths.js';
import { readUserFile } from '../io/user-text.js';
import type { Definition } from './command.js';
import { GLOBAL_FLAGS, nearMiss } from './mistakes.js';
import type { Option } from './options.js';
import { printDiagnostic } from './terminal.js';

type Values = Record<string, unknown>;

const MAX_BYTES = 1024 * 1024;
const WRITTEN_FILES = ['out', 'report', 'junit', 'write-baseline', 'redirects'];
/** What `readPublicKey` does not take for a path: hex digits, pasted JSON and a URL. */
const KEY_ITSELF = /^\s*(?:(?:0x)?[0-9a-f]{32,}\s*$|\{|https?:\/\/)/i;

/** The file's values for one command, by the option's name. `typed` is the command line. */
export function optionsFromConfig(
  path: string,
  command: Definition,
  commands: readonly Definition[],
  typed: Values,
): Values {
  if (path === '') throw new RunError('usage', '--config needs the name of a file');
  const parse = (text: string): Config => parseConfig(text, dirname(path), command, commands);
  const { values, unusedPins } = readUserFile(path, 'the config', parse, MAX_BYTES);
  refuseOverwriting(path, { ...values, ...typed });
  if (unusedPins.length > 0) {
    const keys = unusedPins.map(quote).join(', ');
    printDiagnostic(`note: ${command.name} does not use these pins in ${path}: ${keys}`);
  }
  return values;
}

interface Config {
  values: Values;
  /** The keys that only other commands have, and that are pins there. */
  unusedPins: string[];
}

function parseConfig(
  text: string,
  folder: string,
  command: Definition,
  commands: readonly Definition[],
): Config {
  const config: Config = { values: {}, unusedPins: [] };
  for (const [key, value] of Object.entries(parseObject(text))) {
    const refuse = (cause: string): never => {
      throw new FormatError(`${quote(key)} ${cause}`, lineOfKey(text, key));
    };
    const own = optionNamed(key, command, commands);
    if (own) {
      const checked = checkedValue(value, own.option, folder, refuse);
      // An alias belongs to one command, so it outranks a name that several share.
      if (key !== own.name || !(own.name in config.values)) config.values[own.name] = checked;
      continue;
    }
    const others = commands.flatMap((other) => optionNamed(key, other, commands) ?? []);
    if (others.length === 0) refuse(whyUnknown(key, commands));
    if (others.some(({ option }) => option.pin)) config.unusedPins.push(key);
  }
  return config;
}

function parseObject(text: string): Values {
  // The strict reader refuses a repeated key and names a fault's line, but it reads no fractions.
  const json = parseJson(text);
  if (typeof json === 'object' && json && !Array.isArray(json)) return JSON.parse(text) as Values;
  throw new FormatError('it must be a JSON object, such as {"network": "testnet3"}', 1);
}

/**
 * The command's option that a config key names. A hidden option does not count, since the command
 * only refuses or ignores it. Nor does an alias that is another option's name: verify's "report"
 * must not become prove's `--out`.
 */
function optionNamed(
  key: string,
  { options }: Definition,
  commands: readonly Definition[],
): { name: string; option: Option } | undefined {
  const canBeAlias = key.length > 1 && !commands.some((each) => Object.hasOwn(each.options, key));
  const found = Object.entries(options).find(
    ([name, { alias, hidden }]) => !hidden && (name === key || (canBeAlias && alias === key)),
  );
  return found && { name: found[0], option: found[1] };
}

function whyUnknown(key: string, commands: readonly Definition[]): string {
  const positionals = commands.flatMap((each) => each.positionals.map(({ name }) => name));
  if ([...GLOBAL_FLAGS, ...positionals].includes(key)) return 'belongs on the command line';
  const names = commands.flatMap(({ options }) => Object.keys(options));
  const negated = key.replace(/^(?:--)?no-/, '');
  if (negated !== key && names.includes(negated)) {
    return `is no option; write ${quote(negated)}: false`;
  }
  const meant = nearMiss(key.replace(/^-+/, ''), names);
  return `is no option of any command${meant ? `; did you mean ${quote(meant)}?` : ''}`;
}

/** No message quotes a free-text value, since a proxy's URL can hold a password. */
function checkedValue(
  value: unknown,
  option: Option,
  folder: string,
  refuse: (cause: string) => never,
): unknown {
  if (option.type === 'boolean') {
    return typeof value === 'boolean' ? value : refuse('must be true or false, without quotes');
  }
  if (option.type === 'number') {
    const isDigits = typeof value === 'string' && /^\d+$/.test(value);
    return typeof value === 'number' || isDigits ? Number(value) : refuse('must be a number');
  }
  const checkedText = (text: unknown): string => {
    if (typeof text !== 'string') {
      return refuse(`must be a text in quotes${option.array ? ', or a list of them' : ''}`);
    }
    // An unset variable in a template leaves an empty text, which must not switch a pin off.
    if (text.trim() === '') refuse('is empty; give it a value, or leave it out');
    if (option.choices?.includes(text.trim().toLowerCase()) === false) {
      refuse(`takes ${option.choices.join(', ')}, not ${quote(text)}`);
    }
    const isPath = option.path === 'orKey' ? !KEY_ITSELF.test(text) : option.path;
    return isPath ? pathFrom(folder, text) : text;
  };
  return option.array ? [value].flat().map(checkedText) : checkedText(value);
}

/** `-` is stdout. No shell reads the file, so `~/` is expanded here. */
function pathFrom(folder: string, path: string): string {
  if (path === '-' || isAbsolute(path)) return path;
  return /^~[/\\]/.test(path) ? join(homedir(), path.slice(1)) : join(folder, path);
}

function lineOfKey(text: string, key: string): number | undefined {
  const keys = [...text.matchAll(/("(?:[^"\\]|\\.)*")(\s*:)?/g)].filter(([, , colon]) => colon);
  const found = keys.find(([, quoted = '']) => JSON.parse(quoted) === key);
  return found && text.slice(0, found.index).split('\n').length;
}

function refuseOverwriting(config: string, values: Values): void {
  const flag = WRITTEN_FILES.find((name) => {
    const path = values[name];
    return typeof path === 'string' && realPath(path) === realPath(config);
  });
  if (flag) throw new RunError('usage', `--${flag} and --config name the same file, ${config}`);
}
