import type { Argv } from 'yargs';
import { convertCommand } from './commands/convert.js';
import { lookupCommand } from './commands/lookup.js';

export function withOperatorCommands(yargs: Argv): Argv {
  return yargs.command(lookupCommand).command(convertCommand);
}
