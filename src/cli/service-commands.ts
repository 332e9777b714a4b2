import type { Argv } from 'yargs';

export function withServiceCommands(yargs: Argv): Argv {
  return yargs;
}
