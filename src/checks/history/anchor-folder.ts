/**
 * Checks that no commit changed or deleted a proof in the anchors folder.
 *
 * On mainnet that folder has 9,600 states of up to 9,600 entries, which git takes long to unpack.
 * So each state is predicted from the one before and its commit's subject, and hashed. Only a state
 * that hashes to something else is read.
 */
import { setImmediate as yieldToWorkers } from 'node:timers/promises';
import type { Ledger } from '../../findings/ledger.js';
import type { AnchorCommit } from '../../git/anchors.js';
import { EditableTree } from '../../git/editable-tree.js';
import { nameToText, TREE_MODE, type TreeEntry } from '../../git/objects.js';
import type { ObjectStore } from '../../git/store.js';
import type { Timeline } from '../../git/timeline.js';
import { ANCHORS_FOLDER } from '../../legacy/layout.js';
import { diffOfCommits, type Change } from './changes.js';
import { shortCommit } from './published-files.js';

const STATES_PER_TURN = 32;

/** Returns the paths that failed, and adds what was done to each to `changes`. */
export async function checkAnchorFolderGrowth(
  ledger: Ledger,
  timeline: Timeline,
  store: ObjectStore,
  anchorCommits: readonly AnchorCommit[],
  head: ReadonlyMap<string, TreeEntry>,
  changes: Change[],
): Promise<Set<string>> {
  const rootsByCommit = new Map(anchorCommits.map(({ commit, root }) => [commit, root]));
  const failed = new Set<string>();
  let tree = new EditableTree();

  for (const [i, { commit, entry }] of timeline.statesOf(ANCHORS_FOLDER).entries()) {
    if (i % STATES_PER_TURN === 0) await yieldToWorkers();
    if (entry?.mode !== TREE_MODE) continue;
    const expected = head.get(`${ANCHORS_FOLDER}/${rootsByCommit.get(commit)}`);
    const added = expected && !tree.entries.has(expected.name) ? expected : undefined;
    if (added) tree.set(added);
    if (tree.id() === entry.id) continue;

    if (added) tree.delete(added.name);
    const entries = await store.readTree(entry.id);
    if (!entries) continue;
    const actual = new EditableTree(entries);
    for (const { name, id } of tree.entries.values()) {
      const now = actual.entries.get(name)?.id;
      if (now === id) continue;
      const path = `${ANCHORS_FOLDER}/${nameToText(name)}`;
      const values = { commit: shortCommit(timeline, commit) };
      const offence = `commit ${values.commit} ${now ? 'changed' : 'deleted'} it`;
      ledger.report('history.fileChanged', { path, values }, offence);
      const command = diffOfCommits(timeline, commit - 1, commit, path);
      changes.push({ code: 'history.fileChanged', path, before: id, after: now, command });
      failed.add(path);
    }
    tree = actual;
  }
  return failed;
}
