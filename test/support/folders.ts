/** Scratch folders, and ways to look at and change what is in them. */
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative, sep } from 'node:path';
import { afterThisFile } from './clean-up.js';

let root: string | undefined;

function makeRoot(): string {
  const made = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'politeia-test-')));
  afterThisFile(() => {
    root = undefined;
    fs.rmSync(made, { recursive: true, force: true });
  });
  return made;
}

/** A new, empty folder, removed when the test file ends. */
export function scratch(): string {
  root ??= makeRoot();
  return fs.mkdtempSync(join(root, 'd'));
}

export function copyOf(folder: string): string {
  const copy = join(scratch(), 'copy');
  fs.cpSync(folder, copy, { recursive: true });
  return copy;
}

/** Relative paths with forward slashes, in order. */
export function filesIn(folder: string): string[] {
  return fs
    .readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => relative(folder, join(entry.parentPath, entry.name)).split(sep).join('/'))
    .sort();
}

export function sha256Of(path: string): string {
  return createHash('sha256').update(fs.readFileSync(path)).digest('hex');
}

/** The SHA-256 of every file, by path. */
export function hashesOf(folder: string): Record<string, string> {
  return Object.fromEntries(filesIn(folder).map((path) => [path, sha256Of(join(folder, path))]));
}

export function readJson(...path: string[]) {
  return JSON.parse(fs.readFileSync(join(...path), 'utf8'));
}

/** Rewrites a file byte for byte through Latin-1, and gives the function that puts it back. */
export function alter(path: string, change: (text: string) => string | null): () => void {
  const original = fs.readFileSync(path);
  const changed = change(original.toString('latin1'));
  if (changed === original.toString('latin1')) throw new Error(`the change left ${path} as it was`);
  if (changed === null) fs.rmSync(path);
  else fs.writeFileSync(path, changed, 'latin1');
  return () => fs.writeFileSync(path, original);
}
