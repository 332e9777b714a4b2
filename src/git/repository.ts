/** Asks git what a folder is. These commands read references and settings, and run nothing. */
import { existsSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { causeOf } from '../findings/errors.js';
import { LIMITS } from '../findings/limits.js';
import { quote } from '../findings/text.js';
import { gitProgram, NO_GIT } from './program.js';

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
    return { state: 'unreadable', problem: explain(causeOf(error)) };
  }
}

interface Branches {
  state: 'readable';
  /** The commit of each local branch, by its name. Undefined for one that git cannot read. */
  tips: Map<string, string | undefined>;
  /** Undefined for a detached HEAD. */
  checkedOut: string | undefined;
}

/** Takes a folder for which `findRepository` gave `repository`. */
export async function listBranches(
  folder: string,
  { objectFolder }: Repository,
): Promise<Branches | Unreadable> {
  try {
    // git passes over a damaged branch with only a warning, so their files are listed too.
    const heads = join(objectFolder, '../refs/heads');
    const entries = existsSync(heads) ? readdirSync(heads, { withFileTypes: true }) : [];
    const files = entries.filter((entry) => !entry.isDirectory()).map(({ name }) => name);
    const branches: Branches = {
      state: 'readable',
      tips: new Map(
        files.filter((name) => !name.endsWith('.lock')).map((name) => [name, undefined]),
      ),
      checkedOut: undefined,
    };
    const git = await gitIn(folder);
    const listed = await git(
      'for-each-ref',
      '--format=%(objectname)%(HEAD)%(refname)',
      'refs/heads',
    );
    for (const [, id, mark, name = ''] of listed.matchAll(
      /^([0-9a-f]{40})(.)refs\/heads\/(.+)$/gm,
    )) {
      branches.tips.set(name, id);
      if (mark === '*') branches.checkedOut = name;
    }
    return branches;
  } catch (error) {
    return { state: 'unreadable', problem: explain(causeOf(error)) };
  }
}

async function gitIn(folder: string): Promise<(...args: string[]) => Promise<string>> {
  // Hooks and CI jobs set variables such as GIT_DIR, which would point git somewhere else.
  const inherited = Object.entries(process.env).filter(([name]) => KEPT_VARIABLES.test(name));
  const env = {
    ...Object.fromEntries(inherited),
    GIT_CEILING_DIRECTORIES: dirname(realpathSync(folder)),
    LC_ALL: 'C',
  };
  const { simpleGit } = await import('simple-git');
  const { program, cwd } = gitProgram();
  const git = simpleGit({
    binary: program,
    baseDir: cwd,
    // git's full path can have a space in it, and `-C` names the archive.
    unsafe: { allowUnsafeCustomBinary: true, allowUnsafeConfigPaths: true },
    // `safe.bareRepository` guards against running a bare repository's hooks. These calls run none.
    config: ['safe.bareRepository=all'],
    allowConfig: ['safe.bareRepository'],
    trimmed: true,
    timeout: { block: LIMITS.gitSilenceSeconds * 1000 },
    allowEnvironment: Object.keys(env),
  }).env(env);
  return (...args) => git.raw(['-C', resolve(folder), ...args]);
}

/** What git needs to start, and to find the user's own `safe.directory`. */
const KEPT_VARIABLES =
  /^(?:PATH|PATHEXT|HOME|HOMEDRIVE|HOMEPATH|USERPROFILE|SYSTEMROOT|XDG_CONFIG_HOME|SUDO_UID)$/i;

/** The first pipe or device that git might open, which would block it or feed it for ever. */
function findSpecialFile(folder: string, depth = 0): string | undefined {
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    const path = join(folder, entry.name);
    const target = entry.isSymbolicLink() ? statSync(path, { throwIfNoEntry: false }) : entry;
    if (target?.isFIFO() || target?.isCharacterDevice() || target?.isBlockDevice())
      return entry.name;
    const isRead = depth > 0 || entry.name === 'objects' || entry.name === 'refs';
    const descends = entry.isDirectory() && isRead && depth < LIMITS.folderDepth;
    const found = descends ? findSpecialFile(path, depth + 1) : undefined;
    if (found !== undefined) return found;
  }
  return undefined;
}

function explain(message: string): string {
  if (/dubious ownership|unsafe repository/.test(message)) {
    return 'git refuses the repository for its dubious ownership; if you trust it, run: git config --global --add safe.directory <archive>';
  }
  if (message === NO_GIT) return message;
  if (/ambiguous argument 'HEAD'/.test(message)) {
    return 'HEAD names no commit; check out the branch that holds the archive';
  }
  return `git cannot read the repository (${message.trim().split('\n')[0]}); clone it again`;
}
