import type { Argv } from 'yargs';
import { anchorCommand } from './commands/anchor.js';
import { serveCommand } from './commands/serve.js';

export function withServiceCommands(yargs: Argv): Argv {
  return yargs.command(anchorCommand).command(serveCommand);
}
