import type { Argv } from 'yargs';
import { exportCommand } from './commands/export.js';

export function withResearchCommands(yargs: Argv): Argv {
  return yargs.command(exportCommand);
}
