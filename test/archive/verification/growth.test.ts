import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { COMMANDS } from '../../../src/cli/commands/index.js';
import { checkPath, migrateArchive, verifyArchive } from '../../../src/index.js';
import { git, LegacyServer } from '../../builder/index.js';
import { AUTHOR } from '../../support/archives.js';
import { writtenDataFolder } from '../../support/data-folders.js';
import { alter, copyOf, readJson, scratch } from '../../support/folders.js';
import { cloneReal, describeRealData } from '../../support/real-data.js';
import { run } from '../../support/run.js';
import { codesOf, written } from '../../support/scenario.js';

const server = new LegacyServer();
const [alice, tickets] = [server.user('alice'), server.buyTickets(4)];
const [token, edited] = ['Plan', 'Other'].map((name) => server.propose({ name, author: alice }));
server.comment(token, alice, 'Before');
server.authorize(token);
server.startVote(token, { eligible: tickets });
server.vote(token, tickets[0], 'yes');
server.hour();
const [pin, before] = [server.repository.head, server.repository.commits.length];
server.like(token, alice, '1');
server.comment(token, alice, 'After');
for (const ticket of tickets.slice(0, 3)) server.vote(token, ticket, 'yes');
server.edit(edited, { text: 'Edited' });
server.propose({ name: 'New', author: alice });
server.hour();
server.comment(token, alice, 'Live');
const { archive, options, flags } = written(server);
const pinned = { ...options, expectAncestor: pin.slice(0, 10).toUpperCase() };
const commits = server.repository.commits.length - before;
const since = { commit: pin, commits, proposals: 1, versions: 2, comments: 1, votes: 2 };
const LINE = `${commits} commits added: 1 proposal, 2 versions, 1 comment, 2 votes`;

function shallow(depth: number): string {
  const clone = join(scratch(), 'clone');
  git(archive, 'clone', '-q', `--depth=${depth}`, `file://${archive}`, clone);
  return clone;
}

it('says what came after the ancestor, for each form that has the history', async () => {
  const out = scratch();
  await migrateArchive(archive, { ...pinned, out });
  expect(readJson(out, 'report.json').since).toBeUndefined();
  const inputs = [archive, writtenDataFolder(server).home, shallow(commits + 1), out];
  for (const input of inputs)
    expect(await verifyArchive(input, pinned)).toMatchObject({ ok: true, since });
  expect(await checkPath(out, pinned)).toMatchObject({ ok: true, since });
  const { stdout } = await run(['verify', archive, ...flags, '--expect-ancestor', pin]);
  expect([stdout.includes(LINE), stdout.includes('Not pinned')]).toEqual([true, false]);
});

it('is an option wherever --expect-commit is', () => {
  const having = (flag: string) =>
    COMMANDS.filter((each) => flag in each.options).map(({ name }) => name);
  expect(having('expect-ancestor')).toEqual(having('expect-commit'));
});

it('tells the holder of --expect-commit that the archive only grew', async () => {
  const { findings } = await verifyArchive(archive, { ...options, expectCommit: pin });
  expect(findings[0]).toMatchObject({
    code: 'history.unexpectedCommit',
    message: expect.stringContaining(LINE),
  });
});

describe('the pin fails', () => {
  it.each([
    ['too shallow', () => shallow(commits)],
    ['no git history', () => written(server, { git: false }).archive],
  ])('where there is %s', async (said, input) => {
    const { findings } = await verifyArchive(input(), pinned);
    expect(findings.find(({ code }) => code === 'history.missingAncestor')?.message).toContain(
      said,
    );
  });

  it('for a commit that is only a second parent', async () => {
    const copy = copyOf(archive);
    const merge = git(
      copy,
      ...AUTHOR,
      'commit-tree',
      'HEAD^{tree}',
      '-p',
      `${pin}~1`,
      '-p',
      'HEAD',
      '-m',
      'Merge',
    );
    git(copy, 'reset', '-q', '--hard', merge.trim());
    expect(codesOf(await verifyArchive(copy, pinned))).toContain('history.missingAncestor');
  });

  it('for a later commit that takes a vote out, even if git lacks the state that shows it', async () => {
    const [copy, path] = [copyOf(archive), server.journalPath(token, 'ballot')];
    alter(join(copy, path), (text) => text.replace(/.*\n/, ''));
    git(copy, ...AUTHOR, 'commit', '-qam', 'Flush vote journals.');
    expect(codesOf(await verifyArchive(copy, pinned))).toEqual(['history.journalRewritten']);
    const blobless = join(scratch(), 'clone');
    git(copy, 'config', 'uploadpack.allowFilter', 'true');
    git(copy, 'clone', '-q', '--filter=blob:none', `file://${copy}`, blobless);
    expect(codesOf(await verifyArchive(blobless, pinned))).toEqual(['history.unpinned']);
  });

  it('for a migration that leaves a proposal out, and for a file', async () => {
    const out = scratch();
    await migrateArchive(archive, { ...options, out, tokens: [token] });
    expect(codesOf(await checkPath(out, pinned))).toEqual(['history.unpinned']);
    const journal = join(archive, server.journalPath(token, 'comments'));
    expect(codesOf(await checkPath(journal, pinned))).toEqual(['history.missingAncestor']);
  });
});

describeRealData('on the testnet archive', () => {
  it('tells a grown, a cut and a rewritten copy apart, and passes only the first', async () => {
    const clone = cloneReal('testnet3');
    const [head, old] = ['HEAD', 'HEAD~12'].map((name) => git(clone, 'rev-parse', name).trim());
    const said = async (expectAncestor: string) => {
      const report = await verifyArchive(clone, {
        network: 'testnet3',
        jobs: 1,
        skip: ['voteSigner'],
        expectAncestor,
      });
      return (
        report.findings.find(({ code }) => code === 'history.missingAncestor')?.message ?? [
          report.ok,
          report.since?.commits,
        ]
      );
    };
    expect(await said(old)).toEqual([true, 12]);
    git(clone, 'reset', '-q', '--hard', old);
    expect(await said(head)).toContain('its newest commits were dropped');
    git(clone, ...AUTHOR, 'commit', '-q', '--amend', '-m', 'Other');
    git(clone, ...AUTHOR, 'cherry-pick', '--allow-empty', `${old}..${head}`);
    expect(await said(head)).toContain('it was rewritten');
  });
});
