#!/usr/bin/env node
/** The entry point of the `politeia-archive` command. */
import { fail, guardProcess } from './exit.js';

const argv = process.argv.slice(2);
const debug = argv.includes('--debug');

guardProcess(debug);
try {
  const { program, runProgram } = await import('./program.js');
  if (argv.length === 0) process.stderr.write(`${await program([]).getHelp()}\n\n`);
  await runProgram(argv);
} catch (error) {
  fail(error, debug);
}
