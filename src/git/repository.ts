/** Asks git what a folder is. These commands read references and settings, and run nothing. */
import { existsSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { causeOf } from '../findings/errors.js';
import { LIMITS } from '../findings/limits.js';
import { quote, withoutTokens } from '../findings/text.js';
import { gitProgram, NO_GIT, WITHOUT_CACHES } from './program.js';
import { commandToTrust, userSettings } from './safe-directory.js';

export interface Repository {
  state: 'readable';
  head: string;
  objectFolder: string;
  /** The checkout leaves out some of HEAD's files on purpose. */
  sparse: boolean;
  /** False for a clone made with `--no-checkout`. */
  checkedOut: boolean;
  shallow: boolean;
}

/** Why a folder that has a repository gives no history, with the cure. */
interface Unreadable {
  state: 'unreadable';
  problem: string;
}

export function isBareRepository(folder: string): boolean {
  return ['HEAD', 'objects', 'refs'].every((name) => existsSync(join(folder, name)));
}

/** Undefined unless `folder` is itself a repository: one that merely encloses it does not count. */
export async function findRepository(folder: string): Promise<Repository | Unreadable | undefined> {
  if (!existsSync(join(folder, '.git')) && !isBareRepository(folder)) return undefined;

  try {
    const git = await gitIn(folder);
    const own = existsSync(join(folder, '.git')) ? join(folder, '.git') : folder;
    const special = statSync(own).isDirectory() ? findSpecialFile(own) : undefined;
    if (special !== undefined) {
      return {
        state: 'unreadable',
        problem: `git's file ${quote(special)} is a pipe or a device; clone it again`,
      };
    }
    const asked = ['--git-common-dir', '--is-shallow-repository', 'HEAD', '--git-path', 'index'];
    const [, gitFolder, shallow, head, index = ''] =
      /^(.+)\n(true|false)\n([0-9a-f]{40})\n(.+)$/s.exec(await git('rev-parse', ...asked)) ?? [];
    if (!gitFolder || !head)
      return { state: 'unreadable', problem: 'HEAD names no SHA-1 commit; clone it again' };
    const sparse = await git(
      'config',
      '--bool',
      '--default',
      'false',
      '--get',
      'core.sparseCheckout',
    );
    return {
      state: 'readable',
      head,
      objectFolder: join(resolve(folder, gitFolder), 'objects'),
      sparse: sparse === 'true',
      checkedOut: existsSync(resolve(folder, index)),
      shallow: shallow === 'true',
    };
  } catch (error) {
    return { state: 'unreadable', problem: explain(causeOf(error), folder) };
  }
}

export interface ListedBranch {
  /** The branch's name, without that of its remote. */
  name: string;
  isRemote: boolean;
  /** Undefined for a branch that git cannot read. */
  tip: string | undefined;
}

interface Branches {
  state: 'readable';
  listed: ListedBranch[];
  /** Undefined for a detached HEAD. */
  checkedOut: string | undefined;
}

/** git passes over a damaged branch with only a warning, so the warnings are read too. */
const BRANCH_LINE =
  /^(?:([0-9a-f]{40})(.)|warning: ignoring .*? )refs\/(heads|remotes\/[^/\n]+)\/(.+)$/gm;

/** Takes a folder that `findRepository` found readable. */
export async function listBranches(folder: string): Promise<Branches | Unreadable> {
  try {
    let warnings = '';
    const git = await gitIn(folder, (text) => (warnings = text));
    const format = '--format=%(objectname)%(HEAD)%(refname)';
    const sound = await git('for-each-ref', format, 'refs/heads', 'refs/remotes');
    const branches: Branches = { state: 'readable', listed: [], checkedOut: undefined };
    for (const [, tip, mark, home, name = ''] of `${sound}\n${warnings}`.matchAll(BRANCH_LINE)) {
      branches.listed.push({ name, isRemote: home !== 'heads', tip });
      if (mark === '*') branches.checkedOut = name;
    }
    return branches;
  } catch (error) {
    return { state: 'unreadable', problem: explain(causeOf(error), folder) };
  }
}

async function gitIn(
  folder: string,
  onWarnings?: (text: string) => void,
): Promise<(...args: string[]) => Promise<string>> {
  const user = userSettings();
  const env = {
    ...user.env,
    GIT_CEILING_DIRECTORIES: dirname(realpathSync(folder)),
    LC_ALL: 'C',
  };
  // `safe.bareRepository` guards against running a bare repository's hooks. These calls run none.
  const config = ['safe.bareRepository=all', ...WITHOUT_CACHES, ...user.config];
  const { simpleGit } = await import('simple-git');
  const { program, cwd } = gitProgram();
  const git = simpleGit({
    binary: program,
    baseDir: cwd,
    // git's full path can have a space in it, and `-C` names the archive.
    unsafe: { allowUnsafeCustomBinary: true, allowUnsafeConfigPaths: true },
    config,
    allowConfig: config.map((setting) => setting.replace(/=.*/s, '')),
    // The default stops reading soon after git's exit, which could cut a list of branches short.
    completion: { onExit: false },
    trimmed: true,
    timeout: { block: LIMITS.gitSilenceSeconds * 1000 },
    allowEnvironment: Object.keys(env),
    errors: (error, { stdErr }) => {
      onWarnings?.(Buffer.concat(stdErr).toString());
      return error;
    },
  }).env(env);
  return (...args) => git.raw(['-C', resolve(folder), ...args]);
}

/** The first pipe or device that git might open, which would block it or feed it for ever. */
function findSpecialFile(folder: string, depth = 0): string | undefined {
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    const path = join(folder, entry.name);
    const target = entry.isSymbolicLink() ? statSync(path, { throwIfNoEntry: false }) : entry;
    if (target?.isFIFO() || target?.isCharacterDevice() || target?.isBlockDevice())
      return entry.name;
    const isRead = depth > 0 || ['objects', 'refs', 'reftable'].includes(entry.name);
    const descends = entry.isDirectory() && isRead && depth < LIMITS.folderDepth;
    const found = descends ? findSpecialFile(path, depth + 1) : undefined;
    if (found !== undefined) return found;
  }
  return undefined;
}

function explain(message: string, folder: string): string {
  if (/dubious ownership|unsafe repository/.test(message)) {
    const cure = `if you trust it, run: ${commandToTrust(folder)}`;
    return `git refuses the repository for its dubious ownership; ${cure}`;
  }
  if (message === NO_GIT) return message;
  if (/unknown repository extension|Expected git repo version/.test(message)) {
    return "this git is too old for the repository's format; install a newer one";
  }
  if (/ambiguous argument 'HEAD'/.test(message)) {
    return 'HEAD names no commit; check out the branch that holds the archive';
  }
  // git can quote a branch, or a part of one, and a branch's name can be a private token.
  const complaint = withoutTokens(message.trim().replace(/\n.*/s, ''));
  return `git cannot read the repository (${complaint}); clone it again`;
}
