import { once } from 'node:events';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { checkedCatalog, uncheckedCatalog } from '../../../src/commands/serve/open-catalog.js';
import { cli, startCli } from '../../support/cli.js';
import { copyOf, readJson } from '../../support/folders.js';
import { alterListed, serve, smallMigration } from '../../support/migrations.js';

const { out, token, identity, server: old } = await smallMigration();
const comments = join(token.slice(0, 16), `${token.slice(0, 16)}-comments.json`);
const forge = (folder: string) =>
  alterListed(folder, comments, (text) => text.replace('Why?', 'Yes!'));
const { ask, post, read, url } = await serve(out);

it('keeps a connection between requests for as long as any other idle one', async () => {
  expect((await fetch(url)).headers.get('keep-alive')).toBe('timeout=30');
});

it('calls users after their keys where there is no evidence, and a censored author too', async () => {
  const [alice, bob] = ['alice', 'bob'].map((name) => old.user(name).publicKey.slice(0, 12));
  expect((await post('/records/v1/details', { token })).body.record.username).toBe(alice);
  const [first, censored] = (await post('/comments/v1/comments', { token })).body.comments;
  expect([first.username, censored.username, censored.deleted]).toEqual([bob, bob, true]);
  expect((await ask(`/v1/users?username=${bob}`)).body.users).toEqual([
    { id: first.userid, username: bob },
  ]);
  const censor = (await ask(`/v1/users?publickey=${censored.publickey}`)).body.users[0];
  expect((await ask(`/v1/user/${censor.id}`)).body.user.username).toBe(
    censored.publickey.slice(0, 12),
  );
});

it('shows the text in a parent id to clients that would drop it', async () => {
  const flagged = await serve(out, { forPoliteiawww: true });
  const firsts = [
    await read('comments', 'getall', token),
    await flagged.read('comments', 'getall', token),
    (await post('/comments/v1/comments', { token })).body,
  ].map(({ comments: [{ legacyparentid, comment }] }) => [legacyparentid, comment]);
  expect(firsts).toEqual([
    ['nobody', 'Why?'],
    ['', 'nobodyWhy?'],
    ['', 'nobodyWhy?'],
  ]);
  const stamps = { commentids: [1] };
  expect(await flagged.read('comments', 'timestamps', token, stamps)).toEqual(
    await read('comments', 'timestamps', token, stamps),
  );
});

describe('--check', () => {
  const flags = [
    '--listen',
    '0',
    '--check',
    '--network',
    'simnet',
    '--server-key',
    identity,
    '--jobs',
    '1',
  ];

  it('serves a folder that passes', async () => {
    const { commit } = readJson(out, 'manifest.json').source;
    const child = startCli(['serve', out, ...flags, '--expect-commit', commit]);
    try {
      let said = '';
      while (!said.includes('Serving')) said += String(await once(child.stdout, 'data'));
      expect(said).toMatch(/No errors found[^]*Serving +2 proposals/);
      expect(said).not.toContain('Not pinned');
    } finally {
      child.kill();
    }
  });

  it('does not serve a forgery whose manifest agrees with it', async () => {
    const copy = copyOf(out);
    forge(copy);
    const { code, stdout, stderr } = await cli(['serve', copy, ...flags]);
    expect([code, stdout.includes('output.modified'), stdout.includes('Serving')]).toEqual([
      1,
      true,
      false,
    ]);
    expect(stderr).toContain('nothing is served');
  });

  it('does not serve a folder that was replaced meanwhile', async () => {
    const copy = copyOf(out);
    const passes = async () => (forge(copy), true);
    await expect(checkedCatalog(copy, passes)).rejects.toThrow(
      /changed while it was being checked/,
    );
  });

  it('must be given with a pin', async () => {
    const { code, stderr } = await cli(['serve', out, '--listen', '0', '--server-key', identity]);
    expect([code, stderr]).toEqual([2, expect.stringContaining('--server-key goes with --check')]);
  });
});

it('does not serve a record of an older folder that the server never published', async () => {
  const copy = copyOf(out);
  alterListed(copy, 'report.json', (text) => text.replace('"public"', '"unreviewed"'));
  const listed = (folder: string) => uncheckedCatalog(folder).proposals.length;
  expect(listed(copy)).toBe(listed(out) - 1);
});
