/** `check`: tells what it was given by its content, and hands it to the right checker. */
import { statSync } from 'node:fs';
import { basename } from 'node:path';
import { openEvidenceFolder } from '../../archive/evidence/folder.js';
import { isUrl, packingOf } from '../../archive/input/wrong-input.js';
import type { CheckOptions } from '../../archive/verification/options.js';
import { causeOf, RunError } from '../../findings/errors.js';
import { LIMITS } from '../../findings/limits.js';
import { parseJson, parseJsonValues } from '../../io/json.js';
import { readUserFile } from '../../io/user-text.js';
import { auditMigration } from '../../migrated/audit/audit.js';
import { PROOF_KIND } from '../../migrated/format/proof-file.js';
import { MAX_BUNDLE_VALUES } from '../../tstore/read-shapes.js';
import { resolvePins } from '../../verdict/pins.js';
import type { CheckResult } from '../../verdict/verdict.js';
import { isCommentTree } from './foreign/comment-tree.js';
import type { ForeignInput } from './foreign/context.js';
import { isJournal } from './foreign/journal-lines.js';
import { checkProof } from './proof.js';

/** Verifies a migrated folder, a proof, or a foreign file, with no archive at hand. */
export async function checkPath(path: string, options: CheckOptions = {}): Promise<CheckResult> {
  if (isFolder(path)) return auditMigration(path, options);
  const pins = await resolvePins(options, options);
  const input = readUserFile(path, 'the file', parseInput, LIMITS.proposalBytes);
  if (pins.evidence !== undefined) openEvidenceFolder(pins.evidence, pins.network.name);
  if (typeof input !== 'string' && !Array.isArray(input) && input.kind === PROOF_KIND) {
    return checkProof(input, basename(path), pins);
  }
  const { checkForeign } = await import('./foreign/foreign.js');
  return checkForeign(input, path, pins);
}

/** politeiavoter's journals are JSON values, one after another, of which the first is a time. */
const VOTER_JOURNAL = /^\s*\{\s*"time"\s*:\s*"[^"]*"\s*\}/;

/** Parses a JSON object or list. The archive's journals, comment trees and all else stay text. */
function parseInput(text: string): ForeignInput {
  if (VOTER_JOURNAL.test(text)) return parseJsonValues(text, MAX_BUNDLE_VALUES);
  if (!/^\s*(?:\{|\[\s*\{)/.test(text) || isJournal(text) || isCommentTree(text)) return text;
  return parseJson(text, MAX_BUNDLE_VALUES) as ForeignInput;
}

/** Refuses what is neither a folder nor a file that can be read as it is. */
function isFolder(path: string): boolean {
  try {
    if (isUrl(path))
      throw new Error('it is a URL, and nothing is fetched; save the file, and name that');
    const packing = packingOf(path);
    if (packing === 'git bundle') throw new Error('it is a git bundle; for an archive, use verify');
    if (packing) throw new Error(`it is a ${packing}; unpack it first`);
    return statSync(path).isDirectory();
  } catch (error) {
    throw new RunError('input', `cannot read ${path}: ${causeOf(error)}`, { cause: error });
  }
}
