import type { Argv } from 'yargs';
import { exportCommand } from './commands/export.js';
import { reportCommand } from './commands/report.js';

export function withResearchCommands(yargs: Argv): Argv {
  return yargs.command(exportCommand).command(reportCommand);
}
