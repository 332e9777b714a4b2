/**
 * Reads `unvetted/` from git alone: its working tree shows whatever branch the server last used.
 * No finding here names a branch, because a branch's name is the token of a private record.
 */
import { join } from 'node:path';
import type { Ledger } from '../../../findings/ledger.js';
import { countOf } from '../../../findings/text.js';
import { readBranch, type Branch } from '../../../git/branch.js';
import { GitObjects } from '../../../git/git-objects.js';
import { findRepository, listBranches, type ListedBranch } from '../../../git/repository.js';
import { readAhead } from '../../../git/store.js';
import { TOKEN } from '../../../legacy/layout.js';
import { publishedCommits, tokensOf, type ArchiveCopy } from '../archive-copy.js';
import { PARTS } from '../locate.js';

export interface Unvetted {
  /** One reader for all the branches. */
  objects: GitObjects;
  listed: readonly ListedBranch[];
  checkedOut: string | undefined;
}

const PLACE = { path: PARTS.unpublished };
/** The branches on which the server edited a published record, or flushed the journals. */
const WORK_BRANCH = /^(?:[0-9a-f]{64}_(?:tmp|rm)|\d+_flush\w+)$/;

/** What a server leaves behind when it is stopped at work. */
const SIGNS = {
  checkout: 'master is not checked out; no uncommitted file was read',
  workBranch: 'a branch for an edit or a flush is left; it holds no record, and was not read',
  publishedBranch: 'a published record still has its branch; the record was read from vetted/',
  emptyBranch: 'a new branch has no commit of its own, and so no record',
  publishing: 'a record was marked as public but is not in vetted/; it is taken as unreviewed',
};

/** Opens the repository in `unvetted/`. If git cannot read it, reports that and gives undefined. */
export async function openUnvetted(folder: string, ledger: Ledger): Promise<Unvetted | undefined> {
  const root = join(folder, PARTS.unpublished);
  const repository = await findRepository(root);
  const branches = repository?.state === 'readable' ? await listBranches(root) : repository;
  if (repository?.state === 'readable' && branches?.state === 'readable')
    return { ...branches, objects: new GitObjects(repository.objectFolder) };
  const cause = branches?.state === 'unreadable' ? branches.problem : 'it has no .git';
  // Git's usual cure is no use here: no public repository has these branches to clone.
  const told = cause.replace(/clone it again$/, "copy it again from the server's disk");
  const message = `its unpublished records cannot be read: ${told}`;
  ledger.report('copy.damagedPart', PLACE, message);
  return undefined;
}

/** The tip of the local branch, or else each remote's: a clone has only one local branch. */
export function tipsOf(listed: readonly ListedBranch[], name: string): (string | undefined)[] {
  const named = listed.filter((branch) => branch.name === name);
  const local = named.find(({ isRemote }) => !isRemote);
  return local ? [local.tip] : [...new Set(named.map(({ tip }) => tip))];
}

/** The server kept a remote branch of each record that it ever published, so those are no records. */
export function unpublishedTokens({ listed }: Unvetted, published: ArchiveCopy): string[] {
  const present = new Set(tokensOf(published));
  const committed = new Set(published.history?.timeline.names());
  const records = listed.filter(
    ({ name, isRemote }) =>
      TOKEN.test(name) && !present.has(name) && !(isRemote && committed.has(name)),
  );
  return [...new Set(records.map(({ name }) => name))].sort();
}

/** The unpublished records by token, in order. What a stopped server left behind gets a warning. */
export async function readUnpublished(
  unvetted: Unvetted,
  published: ArchiveCopy,
): Promise<Map<string, Branch>> {
  const { objects, listed, checkedOut } = unvetted;
  const { ledger } = published;
  const interrupted = (sign: keyof typeof SIGNS): void => {
    const message = `the server seems to have stopped at work: ${SIGNS[sign]}`;
    ledger.report('copy.interrupted', { ...PLACE, values: { sign } }, message);
  };
  const names = listed.filter(({ isRemote }) => !isRemote).map(({ name }) => name);
  const tokens = new Set(tokensOf(published));
  const commits = publishedCommits(published);
  const isOutside = (commit: string | undefined): boolean => commits?.has(commit ?? '') === false;

  if (checkedOut !== 'master') interrupted('checkout');
  if (names.some((name) => WORK_BRANCH.test(name))) interrupted('workBranch');
  if (names.some((name) => tokens.has(name))) interrupted('publishedBranch');
  if (tipsOf(listed, 'master').some(isOutside)) {
    const message = 'its master has commits that vetted/ lacks; the two may be of different times';
    ledger.report('copy.damagedPart', PLACE, message);
  }
  const others = names.filter(
    (name) => name !== 'master' && !TOKEN.test(name) && !WORK_BRANCH.test(name),
  );
  if (others.length > 0) {
    const message = `it has ${countOf(others.length, 'branch', 'branches')} that the old server did not make; not read`;
    ledger.report('copy.extraFile', { ...PLACE, values: { branches: others.length } }, message);
  }

  const branches = new Map<string, Branch>();
  const read = (token: string): Promise<Branch> => {
    const [tip = NO_COMMIT, ...rivals] = tipsOf(listed, token);
    if (rivals.length === 0) return readBranch(objects, token, tip);
    // No tip is chosen, because one may lack a censoring that another has.
    const message = 'its remotes disagree on an unpublished record; remove the stale remote';
    ledger.report('copy.damagedPart', { ...PLACE, values: { remotes: 'disagree' } }, message);
    return readBranch(objects, token, NO_COMMIT);
  };
  for await (const [token, branch] of readAhead(unpublishedTokens(unvetted, published), read)) {
    if (branch.base === branch.tip && !isOutside(branch.tip)) {
      interrupted('emptyBranch');
      continue;
    }
    if (branch.wasBeingPublished) interrupted('publishing');
    branches.set(token, branch);
  }
  return branches;
}

/** Stands for the tip of a branch that git cannot read, which then fails as a missing commit does. */
const NO_COMMIT = '0'.repeat(40);
