/** Every state of every file under one top-level name, found by reading trees alone. */
import { FormatError } from '../findings/errors.js';
import { formatMib, LIMITS } from '../findings/limits.js';
import { countOf } from '../findings/text.js';
import { nameToText, parseTree, TREE_MODE, type TreeEntry } from './objects.js';
import { readAhead, type ObjectStore } from './store.js';
import { sameEntry, type State } from './timeline.js';

export interface FolderHistory {
  /** By path, oldest state first. */
  files: Map<string, State[]>;
  /** HEAD's files; undefined if one of its trees could not be read. */
  head: Map<string, TreeEntry> | undefined;
  /** False if any tree could not be read. */
  complete: boolean;
}

/** Throws a FormatError past the limits. Without them, a few nested trees could name billions of paths. */
export async function readFolderHistory(
  store: ObjectStore,
  name: string,
  states: readonly State[],
  maxFiles: number,
): Promise<FolderHistory> {
  const files = new Map<string, State[]>();
  let complete = true;
  let headKnown = true;
  let entriesLeft: number = LIMITS.treeEntries;
  let bytesLeft: number = LIMITS.historyBytes;
  let paths = 0;

  const visit = async (path: string, own: readonly State[], depth: number): Promise<void> => {
    const asFile = statesWhere(own, (entry) => entry.mode !== TREE_MODE);
    if (asFile.length > 0) files.set(path, asFile);
    // Folders count too, as they do on disk.
    if (paths++ > maxFiles) {
      throw new FormatError(`its history passes the limit of ${countOf(maxFiles, 'file')}`);
    }
    const asFolder = statesWhere(own, (entry) => entry.mode === TREE_MODE);
    if (asFolder.length === 0) return;
    if (depth >= LIMITS.folderDepth) {
      throw new FormatError(`its folders reach the nesting limit of ${LIMITS.folderDepth}`);
    }

    const children = new Map<string, State[]>();
    let afterGap = false;
    const read = async ({ entry }: State): Promise<Uint8Array | undefined> =>
      entry ? store.read(entry.id, 'tree') : new Uint8Array();
    for await (const [state, bytes] of readAhead(asFolder, read)) {
      if ((bytesLeft -= bytes?.length ?? 0) < 0) {
        throw new FormatError(`its history passes the limit of ${formatMib(LIMITS.historyBytes)}`);
      }
      // Trees are parsed one at a time, because entries take far more memory than their bytes.
      const entries = bytes && store.parse(state.entry?.id ?? '', () => parseTree(bytes));
      if (entries) recordChildren(children, entries, state.commit, state.dated && !afterGap);
      else complete = false;
      afterGap = !entries;
      if ((entriesLeft -= children.size + 1) < 0) {
        throw new FormatError(`its history passes the limit of ${LIMITS.treeEntries} tree entries`);
      }
    }
    if (afterGap) headKnown = false;
    for (const [child, childStates] of children) {
      await visit(`${path}/${nameToText(child)}`, childStates, depth + 1);
    }
  };
  await visit(nameToText(name), states, 0);

  const head = new Map<string, TreeEntry>();
  for (const [path, fileStates] of files) {
    const entry = fileStates.at(-1)?.entry;
    if (entry) head.set(path, entry);
  }
  return { files, head: headKnown ? head : undefined, complete };
}

/** The states of a path as a file, or as a folder. While it is the other, it counts as absent. */
function statesWhere(states: readonly State[], wanted: (entry: TreeEntry) => boolean): State[] {
  const kept: State[] = [];
  for (const state of states) {
    if (state.entry && wanted(state.entry)) kept.push(state);
    else if (kept.at(-1)?.entry) kept.push({ ...state, entry: undefined });
  }
  return kept;
}

function recordChildren(
  children: Map<string, State[]>,
  entries: TreeEntry[],
  commit: number,
  dated: boolean,
): void {
  const present = new Map(entries.map((entry) => [entry.name, entry]));
  for (const name of present.keys()) if (!children.has(name)) children.set(name, []);
  for (const [name, states] of children) {
    const entry = present.get(name);
    if (!sameEntry(states.at(-1)?.entry, entry)) states.push({ commit, entry, dated });
  }
}

/** The trees from the root down to the folder that holds `path`. */
export async function treesAlong(
  store: ObjectStore,
  rootTree: Uint8Array,
  path: string,
): Promise<Uint8Array[] | undefined> {
  const trees = [rootTree];
  let tree: Uint8Array | undefined = rootTree;
  for (const part of path.split('/').slice(0, -1)) {
    const id: string | undefined = parseTree(tree).find(
      ({ name }) => nameToText(name) === part,
    )?.id;
    tree = id === undefined ? undefined : await store.read(id, 'tree');
    if (!tree) return undefined;
    trees.push(tree);
  }
  return trees;
}
