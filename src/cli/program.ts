/** Hands the commands to yargs, which parses the command line and writes help and completions. */
import { readFileSync } from 'node:fs';
import yargs, {
  type Argv,
  type CommandModule,
  type FallbackCompletionFunction,
  type Options,
} from 'yargs';
import { RunError } from '../findings/errors.js';
import { packageFile } from '../io/package-files.js';
import { usageLine, type Command, type Configured, type Definition } from './command.js';
import { COMMANDS } from './commands/index.js';
import { whileInterruptible } from './interruption.js';
import { commandWordIn, rewordUsageError, lowerCaseChoices, noSuchCommand } from './mistakes.js';
import { refuseMistakenOutputs, stdoutFlags } from './mistakes.js';
import { GLOBAL_OPTIONS, refuseMisshapenOptions, type Option } from './options.js';
import { keepStdoutForData } from './terminal.js';

type Arguments = Record<string, unknown>;

const { version } = JSON.parse(readFileSync(packageFile('package.json'), 'utf8')) as {
  version: string;
};
const PROGRAM = 'politeia-archive';
const HELP_WIDTH = 100;
const COMPLETION = 'completion';

export async function runProgram(argv: string[]): Promise<void> {
  try {
    await program(argv).parseAsync();
  } catch (error) {
    const isFromYargs = error instanceof Error && error.name === 'YError';
    throw isFromYargs ? usageError(error.message, argv) : error;
  }
}

function usageError(complaint: string, argv: readonly string[]): RunError {
  return new RunError(
    'usage',
    rewordUsageError(complaint.replace(/\s*\n\s*/g, ' '), argv, COMMANDS),
  );
}

export function program(typed: string[]): Argv {
  const argv = withHelpFlag(typed);
  const complete: FallbackCompletionFunction = (_current, _args, completeAsUsual, done) => {
    if (isPathExpected(argv)) done([]);
    else completeAsUsual();
  };
  return (
    yargs(argv)
      .scriptName(PROGRAM)
      .usage("$0 <command>\n\nVerify, migrate and export Decred Politeia's legacy git archives.")
      .locale('en')
      // A token can look like a number, and a repeated option must not swallow the path behind it.
      .parserConfiguration({
        'parse-positional-numbers': false,
        'greedy-arrays': false,
        'dot-notation': false,
      })
      .command(COMMANDS.map(yargsModuleOf))
      .completion(COMPLETION, 'Print a script for tab completion in bash, zsh or fish', complete)
      .options(GLOBAL_OPTIONS)
      .check(refuseMisshapenOptions)
      .demandCommand(1, 'name a command')
      .strict()
      .epilogue('Exit codes: 0 no error found, 1 errors found, 2 could not run.')
      .version(version)
      .alias('help', 'h')
      .wrap(Math.min(HELP_WIDTH, process.stdout.columns || process.stderr.columns || HELP_WIDTH))
      .fail((message: string | null, error: Error | undefined) => {
        throw error ?? usageError(message ?? '', argv);
      })
  );
}

/** `help export` is `export --help`. yargs would answer `exprot --help` with the general help. */
function withHelpFlag(typed: string[]): string[] {
  const argv = typed[0] === 'help' ? [...typed.slice(1), '--help'] : typed;
  if (!argv.includes('--help') || argv[0] === '--get-yargs-completions') return argv;
  const topic = commandWordIn(argv, COMMANDS);
  const names = ['help', COMPLETION, ...COMMANDS.map(({ name }) => name)];
  if (topic === undefined || names.includes(topic)) return argv;
  throw new RunError('usage', noSuchCommand(argv, COMMANDS));
}

/** A shell completes paths only if it is offered nothing, and yargs would offer every flag. */
function isPathExpected(words: readonly string[]): boolean {
  const [previous, current = ''] = words.slice(-2);
  const options = COMMANDS.find(({ name }) => words.slice(0, -1).includes(name))?.options;
  if (!options || current.startsWith('-')) return false;
  return !Object.entries(options).some(
    ([name, { choices }]) => choices && previous === `--${name}`,
  );
}

function yargsModuleOf(command: Command): CommandModule {
  let configured: Configured = new Set();
  const applyConfig = async (args: Arguments): Promise<void> => {
    // `refuseMisshapenOptions` refuses a repeated or negated --config.
    if (typeof args.config !== 'string') return;
    const { optionsFromConfig } = await import('./config.js');
    configured = fillIn(command, args, optionsFromConfig(args.config, command, COMMANDS, args));
  };
  return {
    command: usageLine(command),
    describe: command.describe,
    builder(parser) {
      for (const { name, describe, defaultDescription } of command.positionals) {
        parser.positional(name, { type: 'string', describe, defaultDescription });
      }
      for (const [name, option] of Object.entries(command.options)) {
        parser.option(name, withoutDefault(option));
      }
      return parser.epilogue(examplesOf(command)).middleware(async (args) => {
        command.beforeValidation?.(args);
        await applyConfig(args);
        fillIn(command, args, defaultsOf(command));
        lowerCaseChoices(command, args);
      }, true);
    },
    handler(args) {
      refuseMistakenOutputs(command, args);
      keepStdoutForData(stdoutFlags(args).length > 0);
      return whileInterruptible(command.name, args, () => command.run(args, configured));
    },
  };
}

/** A default that yargs filled in would look like a flag, and so would override `--config`. */
function withoutDefault({ default: value, ...option }: Option): Options {
  return value === undefined ? option : { defaultDescription: JSON.stringify(value), ...option };
}

function defaultsOf({ options }: Definition): Arguments {
  return Object.fromEntries(Object.entries(options).map(([name, each]) => [name, each.default]));
}

/** Sets each option that has no value yet, under all the names that yargs gives it. Returns those set. */
function fillIn({ options }: Definition, args: Arguments, values: Arguments): Set<string> {
  const unset = Object.keys(values).filter(
    (name) => args[name] === undefined && values[name] !== undefined,
  );
  for (const name of unset) {
    const camelCase = name.replace(/-(.)/g, (_dash, letter: string) => letter.toUpperCase());
    for (const key of [name, camelCase, options[name]?.alias ?? []].flat())
      args[key] = values[name];
  }
  return new Set(unset);
}

/** yargs' own examples stand in two columns, which break a command line in a narrow terminal. */
function examplesOf({ examples }: Definition): string {
  const entries = examples.map(({ describe, line }) => `  # ${describe}\n  ${PROGRAM} ${line}`);
  return ['Examples:', ...entries].join('\n');
}
