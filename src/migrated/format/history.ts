/**
 * The archive's commits inside a migrated folder, a line each. Root trees are stored as what each
 * commit changed in them, and are rebuilt and hashed when read, so nothing in the file is trusted.
 */
import * as z from 'zod';
import { attempt, FormatError } from '../../findings/errors.js';
import { LIMITS } from '../../findings/limits.js';
import { EditableTree } from '../../git/editable-tree.js';
import { parseCommit, type Commit, type TreeEntry } from '../../git/objects.js';
import { sameEntry, Timeline } from '../../git/timeline.js';
import { copyString } from '../../io/json.js';
import { decodeFile, hex40 } from '../../io/shape.js';
import { linesOf } from '../../legacy/journal.js';

const VERSION = 1;

/** A change to the root tree. A deletion has only the name. */
type Change = [name: string] | [name: string, mode: string, id: string];

export function* historyLines(timeline: Timeline): Generator<string> {
  const changes = timeline.commits.map((): Change[] => []);
  for (const name of timeline.names().sort()) {
    for (const { commit, entry } of timeline.statesOf(name)) {
      changes[commit]?.push(entry ? [name, entry.mode, entry.id] : [name]);
    }
  }
  yield `${JSON.stringify({ formatVersion: VERSION, firstTree: timeline.firstTree })}\n`;
  for (const [i, { raw }] of timeline.commits.entries()) {
    yield `${JSON.stringify({ commit: raw, changes: changes[i] })}\n`;
  }
}

const header = z.object({
  formatVersion: z.literal(VERSION, `this release reads version ${VERSION}`),
  firstTree: z.int().min(0),
});
// eslint-disable-next-line no-control-regex -- a NUL would end the name inside a tree
const name = z.string().regex(/^(?!\.\.?$)[\x01-\x2e\x30-\xff]+$/, 'expected a name in a tree');
const mode = z.string().regex(/^[1-7][0-7]{4,5}$/, 'expected a mode');
const commitLine = z.object({
  commit: z.string(),
  changes: z.array(z.union([z.tuple([name, mode, hex40]), z.tuple([name])])),
});

/** Throws a FormatError with the line and the cause. */
export function parseHistory(bytes: Uint8Array): Timeline {
  const commits: Commit[] = [];
  const tree = new EditableTree();
  let timeline: Timeline | undefined;

  const takeCommit = (line: Uint8Array, into: Timeline): void => {
    const { commit: raw, changes } = decodeFile(commitLine, line);
    const commit = parseCommit(Buffer.from(raw, 'latin1'));
    const previous = commits.at(-1);
    if (previous && commit.parent !== previous.id) {
      throw new FormatError("the commit's parent is not the commit on the line before");
    }
    const index = commits.push(commit) - 1;
    if (index >= LIMITS.commits) throw new FormatError('it passes the limit of commits');
    if (index < into.firstTree) return;
    for (const [changed, newMode, id] of changes) {
      const entry: TreeEntry | undefined =
        newMode && id
          ? { mode: newMode, name: copyString(changed), id: copyString(id) }
          : undefined;
      if (sameEntry(tree.entries.get(changed), entry))
        throw new FormatError('a change changes nothing');
      if (into.statesOf(changed).at(-1)?.commit === index)
        throw new FormatError('a name changes twice');
      if (entry) tree.set(entry);
      else tree.delete(changed);
      into.record(index, entry?.name ?? changed, entry);
    }
    if (tree.id() !== commit.tree)
      throw new FormatError("the changes do not give the commit's tree");
  };

  for (const { number, start, end } of linesOf(bytes)) {
    const line = bytes.subarray(start, end);
    const result = attempt(() => {
      if (timeline) takeCommit(line, timeline);
      else timeline = new Timeline(commits, decodeFile(header, line).firstTree);
    });
    if (result instanceof FormatError) throw new FormatError(result.message, number);
  }
  if (!timeline || timeline.firstTree >= commits.length) throw new FormatError('it holds no tree');
  return timeline;
}
