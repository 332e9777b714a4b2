/** Where git is, and how it is started. */
import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, dirname, isAbsolute, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { RunError } from '../findings/errors.js';

export const NO_GIT = 'git is not installed; install it';

/** Turns off git's cache files: they only add speed, and a bad one makes sound objects seem damaged. */
export const WITHOUT_CACHES = ['core.commitGraph=false', 'core.multiPackIndex=false'];

let known: { searched: string; program: string | undefined } | undefined;

/**
 * Finds git in the absolute folders of PATH. Windows, or a relative entry on any system, would
 * also search the working folder, which may be an untrusted archive.
 */
export function findGit(): string | undefined {
  const searched = process.env.PATH ?? '';
  if (known?.searched !== searched) {
    const program = searched
      .split(delimiter)
      .map((folder) => folder.replace(/^"(.*)"$/, '$1'))
      .filter((folder) => isAbsolute(folder))
      .map((folder) => join(folder, process.platform === 'win32' ? 'git.exe' : 'git'))
      .find(isProgram);
    known = { searched, program };
  }
  return known.program;
}

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/**
 * git's path, and its own folder to run it in. Windows loads libraries from a process's working
 * folder, and cannot remove that folder while the process runs.
 */
export function gitProgram(): { program: string; cwd: string } {
  const program = findGit();
  if (program === undefined) throw new RunError('input', NO_GIT);
  return { program, cwd: dirname(program) };
}

export function startGit(args: string[], env: NodeJS.ProcessEnv): ChildProcessWithoutNullStreams {
  const { program, cwd } = gitProgram();
  return spawn(program, args, { cwd, env, windowsHide: true });
}

/** All that a git prints. Throws its complaint if it fails. */
export async function outputOf(child: ChildProcessWithoutNullStreams): Promise<string> {
  // A broken pipe is followed by 'close'.
  child.stdin.on('error', () => undefined);
  const [output, complaint, code] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    new Promise((resolve, reject) => child.on('close', resolve).on('error', reject)),
  ]);
  if (code !== 0) throw new Error(complaint.trim() || 'it ended without an answer');
  return output.trim();
}
