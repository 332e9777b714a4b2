import { expect, it } from 'vitest';
import { checkAnchorFolderGrowth } from '../../../src/checks/history/anchor-folder.js';
import type { Change } from '../../../src/checks/history/changes.js';
import { gitObjectId } from '../../../src/crypto/hash.js';
import { Ledger } from '../../../src/findings/ledger.js';
import { encodeTreeEntry, TREE_MODE } from '../../../src/git/objects.js';
import { ObjectStore } from '../../../src/git/store.js';
import { blobIdOf, entryOf, messagesIn, timelineOf } from './made-up.js';

/** Takes the folder's files after each commit. Commit 0 confirms the anchor a, commit 1 b, and so on. */
async function check(folders: (Record<string, string> | null)[], lacking?: number) {
  const [timeline, ledger, changes] = [timelineOf(), new Ledger(), [] as Change[]];
  const trees = new Map<string, Uint8Array>();
  const entriesOf = (folder: Record<string, string> | null | undefined) =>
    Object.entries(folder ?? {}).map(([name, text]) => entryOf(text, name));
  folders.forEach((folder, commit) => {
    const bytes = Buffer.concat(entriesOf(folder).map(encodeTreeEntry));
    const id = gitObjectId('tree', bytes);
    if (commit !== lacking) trees.set(id, bytes);
    timeline.record(
      commit,
      'anchors',
      folder ? { mode: TREE_MODE, name: 'anchors', id } : undefined,
    );
  });
  let reads = 0;
  const store = new ObjectStore({
    read: async (id) => (reads++, trees.get(id) ?? 'missing'),
    sizeOf: async () => 'missing',
  });
  const commits = ['a', 'b', 'c'].map((root, commit) => ({
    kind: 'confirmation' as const,
    root,
    commit,
    lines: [],
  }));
  const head = new Map(entriesOf(folders.at(-1)).map((entry) => [`anchors/${entry.name}`, entry]));
  const failed = await checkAnchorFolderGrowth(ledger, timeline, store, commits, head, changes);
  return { failed: [...failed], messages: messagesIn(ledger), changes, reads };
}

it('reads no state of a folder that gained the proof which each commit names', async () => {
  const folders = [{ a: '1' }, { a: '1', b: '2' }, { a: '1', b: '2', c: '3' }];
  expect(await check(folders)).toEqual({ failed: [], messages: [], changes: [], reads: 0 });
});

it('accepts proofs that came in another order, and a state that git lacks', async () => {
  const folders = [{ b: '2' }, { b: '2', c: '3' }, { a: '1', b: '2', c: '3' }];
  expect((await check(folders)).failed).toEqual([]);
  expect((await check(folders, 1)).failed).toEqual([]);
  expect(
    (await check([{ b: '2' }, { b: '2', c: '3' }, null, { a: '1', b: '2', c: '3' }])).failed,
  ).toEqual([]);
});

it('fails a proof that was changed, even by a commit that names its anchor', async () => {
  expect(await check([{ b: 'old' }, { b: 'new' }])).toMatchObject({
    failed: ['anchors/b'],
    messages: ['history.fileChanged anchors/b: commit 111111111111 changed it'],
    changes: [
      {
        code: 'history.fileChanged',
        before: blobIdOf('old'),
        after: blobIdOf('new'),
        command: 'git diff 000000000000 111111111111 -- anchors/b',
      },
    ],
  });
});

it('fails a proof that was deleted and put back', async () => {
  expect((await check([{ a: '1' }, { b: '2' }, { a: '1', b: '2' }])).messages).toEqual([
    'history.fileChanged anchors/a: commit 111111111111 deleted it',
  ]);
});
