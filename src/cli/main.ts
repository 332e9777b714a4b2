#!/usr/bin/env node
/** The command. */
import { existsSync, readFileSync } from 'node:fs';
import { BUILT_HELP, HELP_WIDTH } from './built-help.js';
import { fail, guardProcess } from './exit.js';

const argv = process.argv.slice(2);
const debug = argv.includes('--debug');
const width = Math.min(HELP_WIDTH, process.stdout.columns || HELP_WIDTH);
const wantsMainHelp = argv.length === 1 && (argv[0] === '--help' || argv[0] === '-h');

guardProcess(debug);
try {
  if (wantsMainHelp && width === HELP_WIDTH && existsSync(BUILT_HELP)) {
    process.stdout.write(readFileSync(BUILT_HELP));
  } else {
    const { program } = await import('./program.js');
    if (argv.length === 0) process.stderr.write(`${await program([], width).getHelp()}\n\n`);
    await program(argv, width).parseAsync();
  }
} catch (error) {
  fail(error, debug);
}
