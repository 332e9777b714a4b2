import type { Argv } from 'yargs';

export function withOperatorCommands(yargs: Argv): Argv {
  return yargs;
}
