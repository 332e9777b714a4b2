/** `check`: tells what it was given by its content, and hands it to the right checker. */
import { statSync } from 'node:fs';
import { basename } from 'node:path';
import { causeOf, RunError } from '../../findings/errors.js';
import { LIMITS } from '../../findings/limits.js';
import { parseJson } from '../../legacy/json.js';
import { readUserFile } from '../../legacy/user-text.js';
import { PROOF_KIND } from '../../tstore/stored/proof-file.js';
import { resolveTrust, validateDemands } from '../verification/options.js';
import { checkMigration } from './migration.js';
import { checkProof } from './proof.js';
import type { CheckOptions, CheckResult } from './result.js';

/** Verifies a migrated folder or a proof, with no archive at hand. */
export async function checkPath(path: string, options: CheckOptions = {}): Promise<CheckResult> {
  if (isFolder(path)) return checkMigration(path, options);
  validateDemands(options);
  const trust = await resolveTrust(options);
  const json = readUserFile(path, 'the file', (text) => parseJson(text), LIMITS.proposalBytes);
  if ((json as { kind?: unknown } | null)?.kind === PROOF_KIND) {
    return checkProof(json, basename(path), trust, options);
  }
  throw new RunError('input', `${path} is neither a migrated folder nor a proof`);
}

function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch (error) {
    throw new RunError('input', `cannot read ${path}: ${causeOf(error)}`, { cause: error });
  }
}
