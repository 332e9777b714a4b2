/** Every command, in the order of the help. Importing this runs nothing and loads no command's code. */
import type { Command } from '../command.js';
import { anchorCommand } from './anchor.js';
import { checkCommand } from './check.js';
import { compareCommand } from './compare.js';
import { convertCommand } from './convert.js';
import { explainCommand } from './explain.js';
import { exportCommand } from './export.js';
import { importCommand } from './import.js';
import { lookupCommand } from './lookup.js';
import { migrateCommand } from './migrate.js';
import { proveCommand } from './prove.js';
import { reportCommand } from './report.js';
import { serveCommand } from './serve.js';
import { showCommand } from './show.js';
import { verifyCommand } from './verify.js';

export const COMMANDS: readonly Command[] = [
  verifyCommand,
  showCommand,
  explainCommand,
  migrateCommand,
  checkCommand,
  proveCommand,
  lookupCommand,
  importCommand,
  compareCommand,
  convertCommand,
  exportCommand,
  reportCommand,
  anchorCommand,
  serveCommand,
];
