/** What the old server, or a crash of it, left in an archive, and the forgeries that look the same. */
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { checkPath, migrateArchive, verifyArchive } from '../../../src/index.js';
import { generalStream, LegacyServer, payloadRoot, type Changes } from '../../builder/index.js';
import { put } from '../../support/archives.js';
import { readJson, scratch } from '../../support/folders.js';
import { codesOf, written } from '../../support/scenario.js';

const PICTURE = { 'a.png': Buffer.from('89504e470d0a1a0a00', 'hex') };
const TRAIL = 'anchor_audit_trail.txt';

async function errorsIn(server: LegacyServer, git = true) {
  const { archive, options } = written(server, { git });
  return codesOf(await verifyArchive(archive, options));
}

/** Migrates without an error, to a folder that passes `check`. */
async function migrated({ archive, options }: ReturnType<typeof written>) {
  const out = scratch();
  const { report, leftOut } = await migrateArchive(archive, { ...options, out });
  expect([codesOf(report), leftOut, codesOf(await checkPath(out, options))]).toEqual([[], [], []]);
  return { report, out };
}

describe('an attachment that the author did not sign', () => {
  /** The edit's signature covers the text alone. `before` are the attachments until that edit. */
  function edited(isPublic: boolean, before: object) {
    const server = new LegacyServer();
    const author = server.user('alice');
    const token = server.submit({
      name: 'Plan',
      author,
      structVersion: 1,
      attachments: { ...before },
    });
    if (isPublic) server.publish(token);
    const root = payloadRoot({ 'index.md': 'Plan\nNo picture.' });
    const streams = { 0: generalStream(server.signing(token, author), 1, 'Plan', root) };
    server.edit(token, { text: 'No picture.', attachments: PICTURE, streams });
    if (!isPublic) server.publish(token);
    return server;
  }

  it.each([true, false])('is a warning if an edit kept it (public: %s)', async (isPublic) => {
    const server = edited(isPublic, PICTURE);
    expect(await errorsIn(server)).toEqual(['author.signature']);
    server.hour();
    const { report } = await migrated(written(server));
    expect(report.findings.filter(({ severity }) => severity === 'warning')).toMatchObject([
      { code: 'author.unsignedFile', message: expect.stringContaining('"a.png"') },
    ]);
    expect(report.checks.author.failed).toBe(1);
    expect(await errorsIn(server, false)).toEqual(['author.signature']);
  });

  it.each([
    [true, {}],
    [false, {}],
    [true, { 'a.png': 'another picture' }],
    [false, { 'a.png': 'another picture' }],
  ])('is an error if the edit brought it (public: %s, before: %j)', async (isPublic, before) => {
    const server = edited(isPublic, before);
    server.hour();
    expect(await errorsIn(server)).toEqual(['author.signature']);
  });
});

describe('a journal that was committed with half a line', () => {
  function torn() {
    const server = new LegacyServer();
    const author = server.user('alice');
    const token = server.propose({ name: 'Plan', author });
    server.comment(token, author, 'First');
    server.appendToJournal(token, 'comments', '{"version":"1","action":"add"}{"token":"ab');
    server.hour();
    for (const text of ['Second', 'Third']) server.like(token, server.user(text), '1');
    return { server, token };
  }

  it.each([true, false])('has one bad line, and lost none (git: %s)', async (git) => {
    const { server, token } = torn();
    server.flush();
    server.edit(token, { text: 'Edited.' });
    const { archive, options } = written(server, { git });
    const { findings } = await verifyArchive(archive, options);
    expect(findings.filter(({ severity }) => severity !== 'note')).toMatchObject([
      { code: 'journal.invalid', line: 2, message: expect.stringContaining('is unfinished') },
    ]);
  });

  it('is still a prefix of the next version without history', async () => {
    const { server, token } = torn();
    server.edit(token, { text: 'Edited.' });
    expect(await errorsIn(server, false)).toEqual(['journal.invalid']);
  });

  it('was rewritten if a commit cut the line', async () => {
    const { server, token } = torn();
    const path = server.journalPath(token, 'comments');
    const half = server.read(path);
    server.hour();
    server.commit('Flush comment journals.', { [path]: half });
    expect(await errorsIn(server)).toEqual(['history.journalRewritten', 'journal.invalid']);
  });
});

describe('a crash between the audit trail and its commit', () => {
  /** The commit of `step` is lost, and the next anchor carries what it had written. */
  function crashed(step: (server: LegacyServer) => unknown) {
    const server = new LegacyServer();
    server.propose({ name: 'Plan', author: server.user('alice') });
    server.hour({ confirm: false });
    server.commit('Update README.md', { 'README.md': 'New\n' });
    const { repository } = server;
    const commit = repository.commit.bind(repository);
    let unsaved: Changes = {};
    repository.commit = (_, changes) => ((unsaved = changes), repository.commits[0]);
    step(server);
    repository.commit = (message, changes, time) =>
      commit(message, message.startsWith('Anchor') ? { ...unsaved, ...changes } : changes, time);
    server.commit('Update README.md', { 'README.md': 'Newer\n' });
    server.anchor();
    repository.commit = commit;
    server.confirm();
    return server;
  }

  it.each<[string, (server: LegacyServer) => unknown]>([
    ['an anchor', (server) => server.anchor()],
    ['a confirmation', (server) => server.confirm()],
  ])('leaves a warning of %s, which dates nothing', async (_, step) => {
    const { report } = await migrated(written(crashed(step)));
    expect(codesOf(report, 'warning')).toEqual(['anchor.interrupted']);
    expect(report.checks.anchorProof.verified).toBe(1);
  });

  it('does not excuse a record of commits that are gone', async () => {
    const server = crashed((stopped) => stopped.anchor());
    const root = 'a'.repeat(40).padEnd(64, '0');
    const record = `1: --- Audit Trail Record ${root} ---\n1: ${root} Flush vote journals.\n`;
    server.commit('Update', { [TRAIL]: server.read(TRAIL) + record });
    expect(await errorsIn(server)).toEqual(['anchor.commitMissing']);
  });
});

describe.each([true, false])("a file with a name of a desktop's litter (git: %s)", (git) => {
  function withLitter() {
    const server = new LegacyServer();
    const attachments = { 'Thumbs.db': PICTURE['a.png'], 'desktop.ini': 'signed\n' };
    const token = server.propose({ name: 'Plan', author: server.user('alice'), attachments });
    server.hour();
    const paths = written(server, { git });
    const payload = join(paths.archive, token, '1/payload');
    for (const name of ['.DS_Store', '._index.md']) put(join(payload, name), `\0${name}`);
    return { paths, payload, short: token.slice(0, 16) };
  }

  it('is migrated if it was signed, and passed over if not', async () => {
    const { paths, short } = withLitter();
    const { report, out } = await migrated(paths);
    const record = JSON.stringify(readJson(out, short, `${short}-v1.json`));
    const names = ['Thumbs.db', 'desktop.ini', '.DS_Store', '._index.md'];
    expect(names.filter((name) => record.includes(name))).toEqual(names.slice(0, 2));
    expect(codesOf(report, 'warning')).toEqual([]);
  });

  it('cannot be altered', async () => {
    const { paths, payload } = withLitter();
    put(join(payload, 'Thumbs.db'), 'other');
    expect(codesOf(await verifyArchive(paths.archive, paths.options))).toContain('merkle.mismatch');
  });
});
