/** Nothing that is present in an evidence folder is taken for absent. */
import * as fs from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { openChain, readInclusions } from '../../../src/archive/evidence/block-files.js';
import { openEvidenceFolder } from '../../../src/archive/evidence/folder.js';
import { checkTransactions, findTransactions } from '../../../src/archive/evidence/transactions.js';
import { NETWORKS } from '../../../src/decred/networks.js';
import { Ledger } from '../../../src/findings/ledger.js';
import { verifyArchive } from '../../../src/index.js';
import { writeAll } from '../../builder/index.js';
import { alter, copyOf, filesIn, scratch } from '../../support/folders.js';
import { minedArchive } from '../../support/mined.js';
import { describeOnPosix, itOnPosix } from '../../support/platform.js';

const { evidence: whole, server, token, tickets, pinned } = minedArchive();
const ticket = tickets[0]!.id;
const SHARD = `transactions/${ticket.slice(0, 2)}.txt`;
const HEADERS = filesIn(whole).find((path) => path.startsWith('headers/'))!;
const FOLDERS = ['headers', 'transactions'];
const JSON_FILES = ['evidence.json', 'users.json'];
const DATA_FILES = ['blocks.txt', HEADERS, SHARD];

function readAll(folder: string) {
  const { users } = openEvidenceFolder(folder, 'simnet');
  const { runs, inclusions, faults } = openChain(folder, NETWORKS.simnet);
  return { users, runs, inclusions, faults, transactions: findTransactions(folder, [ticket]) };
}

/** A copy of the evidence in which one entry has been moved away, and `put` has taken its place. */
function replacing(name: string, put: (path: string, moved: string) => void): string {
  const [folder, moved] = [copyOf(whole), join(scratch(), 'moved')];
  fs.renameSync(join(folder, name), moved);
  put(join(folder, name), moved);
  return folder;
}

const link = (path: string, moved: string) => fs.symlinkSync(moved, path);

describeOnPosix('a link', () => {
  it.each([...FOLDERS, ...JSON_FILES])('in place of %s is followed', (name) => {
    expect(readAll(replacing(name, link))).toEqual(readAll(whole));
  });

  it.each(DATA_FILES)('in place of %s is refused', (name) => {
    expect(() => readAll(replacing(name, link))).toThrow(`${name}: it is a symbolic link`);
  });

  it.each([...FOLDERS, ...JSON_FILES, ...DATA_FILES])('from %s to nothing is refused', (name) => {
    const folder = replacing(name, (path) => link(path, 'nowhere'));
    expect(() => readAll(folder)).toThrow(`${name}: it is a symbolic link to nothing`);
  });
});

it.each(FOLDERS)('a file in place of %s is refused', (name) => {
  const folder = replacing(name, (path) => fs.writeFileSync(path, ''));
  expect(() => readAll(folder)).toThrow(`${name}: it is not a folder`);
});

it.each([...JSON_FILES, ...DATA_FILES])('a folder in place of %s is refused', (name) => {
  const folder = replacing(name, (path) => fs.mkdirSync(path));
  expect(() => readAll(folder)).toThrow(`${name}: it is not a regular file`);
});

it.each([...FOLDERS, 'users.json', ...DATA_FILES])('%s may be absent', (name) => {
  expect(readAll(replacing(name, () => undefined)).faults).toEqual([]);
});

it('an empty file of headers is a fault', () => {
  const folder = replacing(HEADERS, (path) => fs.writeFileSync(path, ''));
  expect(readAll(folder).faults).toMatchObject([{ code: 'evidence.block', path: HEADERS }]);
});

it('a damaged line is not taken for a transaction or a block that was never collected', () => {
  const folder = copyOf(whole);
  alter(join(folder, SHARD), (text) => `rubbish\n${text}`);
  expect(findTransactions(folder, [ticket]).has(ticket)).toBe(true);
  alter(join(folder, SHARD), (text) => text.replace(`${ticket} `, `${ticket} zz`));
  expect(() => findTransactions(folder, [ticket])).toThrow(`${SHARD}:1: the line is damaged`);
  const [ledger, claim] = [new Ledger(), { txid: ticket, merkleroot: '' }];
  checkTransactions(ledger, 'renewal', [claim], { evidence: folder, chain: 'noBlocks' });
  expect(ledger.findings()).toMatchObject(
    [1, 2].map((line) => ({ code: 'evidence.invalid', path: SHARD, line })),
  );
  alter(join(folder, 'blocks.txt'), (text) => `z${text}`);
  expect(() => readInclusions(folder)).toThrow('blocks.txt:1: the line is damaged');
});

itOnPosix('a ticket added to a snapshot is found though headers/ is a link', async () => {
  const { archive } = writeAll(server, scratch(), { git: false });
  const snapshot = join(archive, token, '1', '15.metadata.txt');
  alter(snapshot, (text) => text.replace('[', `["${'a'.repeat(64)}",`));
  const report = await verifyArchive(archive, { ...pinned, evidence: replacing('headers', link) });
  expect(report.findings.map(({ code }) => code)).toContain('snapshot.mismatch');
});
