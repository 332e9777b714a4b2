/** The commands, and how their arguments are parsed. */
import { readFileSync } from 'node:fs';
import yargs, { type Argv } from 'yargs';
import { RunError } from '../findings/errors.js';
import { packageFile } from '../io/package-files.js';
import { anchorCommand } from './commands/anchor.js';
import { checkCommand } from './commands/check.js';
import { convertCommand } from './commands/convert.js';
import { exportCommand } from './commands/export.js';
import { lookupCommand } from './commands/lookup.js';
import { migrateCommand } from './commands/migrate.js';
import { proveCommand } from './commands/prove.js';
import { reportCommand } from './commands/report.js';
import { serveCommand } from './commands/serve.js';
import { verifyCommand } from './commands/verify.js';
import { cureFor, noSuchCommand } from './mistakes.js';
import { refuseMisshapenOptions } from './options.js';

const { version } = JSON.parse(readFileSync(packageFile('package.json'), 'utf8')) as {
  version: string;
};
const HELP_WIDTH = 100;

const COMMANDS = [
  verifyCommand,
  migrateCommand,
  checkCommand,
  proveCommand,
  lookupCommand,
  convertCommand,
  exportCommand,
  reportCommand,
  anchorCommand,
  serveCommand,
];
const USAGES = COMMANDS.map(({ usage }) => usage);

/** `help export` is `export --help`. */
function withHelpFlag(typed: string[]): string[] {
  const [first, topic] = typed;
  if (first !== 'help') return typed;
  if (topic === undefined || topic.startsWith('-')) return ['--help'];
  if (USAGES.some(({ name }) => name === topic)) return [topic, '--help'];
  throw new RunError('usage', noSuchCommand([topic], USAGES));
}

export function program(typed: string[]): Argv {
  const argv = withHelpFlag(typed);
  return (
    yargs(argv)
      .scriptName('politeia-archive')
      .usage("$0 <command>\n\nVerify, migrate and export Decred Politeia's legacy git archives.")
      .locale('en')
      // A token can look like a number, and a repeated option must not swallow the path behind it.
      .parserConfiguration({
        'parse-positional-numbers': false,
        'greedy-arrays': false,
        'dot-notation': false,
      })
      .command(COMMANDS)
      .option('debug', { type: 'boolean', describe: 'Show the stack trace of a failure' })
      .check(refuseMisshapenOptions)
      .demandCommand(1, 'name a command')
      .strict()
      .epilogue('Exit codes: 0 no error found, 1 errors found, 2 could not run.')
      .version(version)
      .alias('help', 'h')
      .wrap(Math.min(HELP_WIDTH, process.stdout.columns || HELP_WIDTH))
      .fail((message: string | null, error: Error | undefined) => {
        if (error && error.name !== 'YError') throw error;
        const cause = (message ?? error?.message ?? '').replace(/\s*\n\s*/g, ' ');
        throw new RunError('usage', cureFor(cause, argv, USAGES));
      })
  );
}
