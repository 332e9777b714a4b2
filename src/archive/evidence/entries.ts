/**
 * All access to the entries of an evidence folder. What is absent only leaves checks undone, so an
 * entry counts as absent only if nothing has its name. One that cannot be read ends the run.
 */
import { lstatSync, readdirSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { causeOf, FormatError, RunError } from '../../findings/errors.js';
import { LIMITS } from '../../findings/limits.js';
import { readRegularFile } from '../../io/source.js';

/** False only if nothing has that name. A link is followed, and must lead to that kind of entry. */
export function hasEntry(folder: string, name: string, kind: 'file' | 'folder'): boolean {
  const parent = dirname(name);
  if (parent !== '.' && !hasEntry(folder, parent, 'folder')) return false;
  return withEntry(folder, name, (path) => {
    if (!lstatSync(path, { throwIfNoEntry: false })) return false;
    const target = statSync(path, { throwIfNoEntry: false });
    if (!target) throw new FormatError('it is a symbolic link to nothing');
    if (kind === 'file' ? target.isFile() : target.isDirectory()) return true;
    throw new FormatError(kind === 'file' ? 'it is not a regular file' : 'it is not a folder');
  });
}

/** An absent file gives no bytes. A file that is a link is refused. */
export function readEvidenceFile(folder: string, name: string): Uint8Array {
  if (!hasEntry(folder, name, 'file')) return new Uint8Array();
  return withEntry(folder, name, (path) => readRegularFile(path, LIMITS.fileBytes));
}

/** The names in a subfolder. An absent one has none. */
export function listEvidenceFolder(folder: string, name: string): string[] {
  if (!hasEntry(folder, name, 'folder')) return [];
  return withEntry(folder, name, (path) => readdirSync(path));
}

function withEntry<T>(folder: string, name: string, use: (path: string) => T): T {
  const path = join(folder, name);
  try {
    return use(path);
  } catch (error) {
    throw new RunError('input', `cannot read the evidence ${path}: ${causeOf(error)}`);
  }
}
