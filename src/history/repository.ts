/** Asks git what a folder is. These commands read references and settings, and run nothing. */
import { existsSync, realpathSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { simpleGit } from 'simple-git';
import { causeOf } from '../findings/errors.js';

export interface Repository {
  head: string;
  objectFolder: string;
  /** The checkout leaves out some of HEAD's files on purpose. */
  sparse: boolean;
  shallow: boolean;
}

/** Why a folder that has a repository gives no history, with the cure. */
export interface Unreadable {
  problem: string;
}

export function isBareRepository(folder: string): boolean {
  return ['HEAD', 'objects', 'refs'].every((name) => existsSync(join(folder, name)));
}

/** Undefined unless `folder` is itself a repository: one that merely encloses it does not count. */
export async function findRepository(folder: string): Promise<Repository | Unreadable | undefined> {
  if (!existsSync(join(folder, '.git')) && !isBareRepository(folder)) return undefined;

  // Hooks and CI jobs set variables such as GIT_DIR, which would point git somewhere else.
  const inherited = Object.entries(process.env).filter(([name]) => KEPT_VARIABLES.test(name));
  const env = {
    ...Object.fromEntries(inherited),
    GIT_CEILING_DIRECTORIES: dirname(realpathSync(folder)),
    LC_ALL: 'C',
  };
  const git = simpleGit({
    baseDir: folder,
    trimmed: true,
    timeout: { block: PATIENCE_MS },
    allowEnvironment: Object.keys(env),
  }).env(env);
  try {
    const facts = await git.revparse(['--git-common-dir', '--is-shallow-repository', 'HEAD']);
    const [, gitFolder, shallow, head] = /^(.+)\n(true|false)\n([0-9a-f]{40})$/s.exec(facts) ?? [];
    if (!gitFolder || !head) return { problem: 'HEAD names no SHA-1 commit; clone it again' };
    const sparse = await git.raw(['config', '--bool', '--get', 'core.sparseCheckout']);
    const objectFolder = join(resolve(folder, gitFolder), 'objects');
    return { head, objectFolder, sparse: sparse === 'true', shallow: shallow === 'true' };
  } catch (error) {
    return { problem: explain(causeOf(error)) };
  }
}

/** What git needs to start, and to find the user's own `safe.directory`. */
const KEPT_VARIABLES =
  /^(?:PATH|PATHEXT|HOME|HOMEDRIVE|HOMEPATH|USERPROFILE|SYSTEMROOT|XDG_CONFIG_HOME|SUDO_UID)$/i;
/** A pipe in place of a file under `.git` would block git for ever. */
const PATIENCE_MS = 20_000;

function explain(message: string): string {
  if (/dubious ownership|unsafe repository/.test(message)) {
    return 'git refuses the repository for its dubious ownership; if you trust it, run: git config --global --add safe.directory <archive>';
  }
  if (/spawn git ENOENT/.test(message)) return 'git is not installed; install it';
  if (/ambiguous argument 'HEAD'/.test(message)) {
    return 'HEAD names no commit; check out the branch that holds the archive';
  }
  return `git cannot read the repository (${message.trim().split('\n')[0]}); clone it again`;
}
