import type { Argv } from 'yargs';

export function withResearchCommands(yargs: Argv): Argv {
  return yargs;
}
