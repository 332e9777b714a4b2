import { mkdirSync, rmSync, symlinkSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { openStoredFolder, withStoredFolder } from '../../../src/migrated/read/open-folder.js';
import { StoredProposal } from '../../../src/migrated/read/stored-proposal.js';
import { alter, copyOf, readJson } from '../../support/folders.js';
import { smallMigration } from '../../support/migrations.js';

const { out, token } = await smallMigration();
const part = (name: string) => `${token.slice(0, 16)}/${token.slice(0, 16)}-${name}.json`;
const survey = (folder: string) => withStoredFolder(folder, (store) => store.survey());
const listed = Object.keys(readJson(out, 'manifest.json').files).length;
const list = (folder: string, path: string) =>
  alter(join(folder, 'manifest.json'), (text) =>
    text.replace('"files": {', `"files": {${JSON.stringify(path)}: "${'0'.repeat(64)}",`),
  );

function opened() {
  const folder = copyOf(out);
  const store = withStoredFolder(folder, (held) => held);
  const change = (name: string, from: string, to: string) =>
    alter(join(folder, part(name)), (text) => text.replace(from, to));
  return { folder, store, change, proposal: new StoredProposal(store, token) };
}

it('compares every file of a small folder at the start', () => {
  expect(survey(out)).toBe(listed);
});

it.each<[string, (folder: string) => unknown, RegExp]>([
  [
    'an altered file',
    (f) => alter(join(f, part('signers')), (t) => `${t} `),
    /signers.json is damaged: its SHA-256/,
  ],
  ['a missing file', (f) => rmSync(join(f, part('v1'))), /v1.json is damaged/],
  [
    'a link',
    (f) => (rmSync(join(f, part('v1'))), symlinkSync(join(out, part('v1')), join(f, part('v1')))),
    /it is a symbolic link/,
  ],
  [
    'a listed file of an unknown kind',
    (f) => (list(f, 'extra'), writeFileSync(join(f, 'extra'), '')),
    /extra is damaged: its SHA-256/,
  ],
  ['a path out of the folder', (f) => list(f, '../x'), /manifest.json is damaged: it lists/],
  [
    'a path that would not be compared',
    (f) => list(f, 'renewal/x'),
    /manifest.json is damaged: it lists/,
  ],
])('does not start with %s', (_, damage, cause) => {
  const folder = copyOf(out);
  damage(folder);
  expect(() => survey(folder)).toThrow(cause);
});

it('does not count a file that is too long to compare at the start, and refuses it when it is read', () => {
  const { folder, store, proposal } = opened();
  truncateSync(join(folder, part('votes')), 65 * 1024 * 1024);
  expect(store.survey()).toBe(listed - 1);
  expect(() => proposal.voteStart({ tickets: false })).toThrow(/SHA-256/);
});

it('refuses a file that changes after it was read, whole or in part', () => {
  const { folder, store, proposal, change } = opened();
  const reads = [() => proposal.storedComments(), () => proposal.voteStart({ tickets: true })];
  for (const read of reads) read();
  change('comments', 'Why?', 'Yes!');
  change('votes', '"authorize"', '"revoke"');
  for (const read of reads) expect(read).toThrow(/SHA-256/);
  // check and anchor report such a file in their own words.
  const unheld = new StoredProposal(openStoredFolder(folder, store.manifest), token);
  expect(unheld.storedComments()[0].comment).toBe('Yes!');
});

it('goes by the manifest for which files there are, apart from renewals', () => {
  const { folder, store, proposal } = opened();
  writeFileSync(join(folder, part('v2')), '{}');
  rmSync(join(folder, part('v1')));
  mkdirSync(join(folder, 'renewal'));
  writeFileSync(join(folder, 'renewal/tree'), 'x');
  expect(proposal.versions()).toEqual([1]);
  expect(() => proposal.record(2)).toThrow(/does not list it/);
  expect([store.list('renewal'), store.read('renewal/tree', String)]).toEqual([['tree'], 'x']);
});
