import { appendFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { checkPath, migrateArchive, RunError } from '../../../src/index.js';
import { LegacyServer, noisePng } from '../../builder/index.js';
import { cli } from '../../support/cli.js';
import { alter, copyOf, filesIn, readJson, scratch, sha256Of } from '../../support/folders.js';
import { mutateValue } from '../../support/mutate.js';
import { codesOf, written } from '../../support/scenario.js';

/** Small, so that it can be checked hundreds of times, but with every kind of file and field. */
function smallServer() {
  const server = new LegacyServer();
  const [alice, bob] = [server.user('alice'), server.user('bob')];
  const tickets = server.buyTickets(12);
  const token = server.propose({
    name: 'A plan',
    author: alice,
    attachments: { 'a.png': noisePng('a', 48) },
  });
  server.comment(token, bob, 'Why?');
  server.comment(token, bob, 'Spam.', '9');
  server.hour({ confirm: false });
  server.edit(token, { text: 'Because.' });
  server.like(token, alice, '1');
  // So that the admin's name is in a v2 file too; see SECURITY.md.
  server.comment(token, server.admin, 'Noted.');
  server.censor(token, '2', 'Spam');
  server.authorize(token);
  server.revoke(token);
  server.authorize(token);
  server.startVote(token, { eligible: tickets });
  tickets.forEach((ticket, i) => {
    server.vote(token, ticket, 'yes');
    if (i % 6 === 5) server.hour();
  });
  server.abandon(server.propose({ name: 'Not anchored', author: bob }));
  return { server, token };
}

async function migrate({ git }: { git: boolean }) {
  const { server, token } = smallServer();
  const { archive, evidence, identity, options, flags } = written(server, { git });
  const out = join(scratch(), 'out');
  await migrateArchive(archive, { ...options, out, evidence, identity });
  for (const path of [archive, evidence]) rmSync(path, { recursive: true });
  return { out, options, flags, server, folder: token.slice(0, 16) };
}

/** What a forger would do. Gives the function that puts the manifest back. */
function repairManifest(out: string, path: string): () => void {
  if (path === 'manifest.json') return () => undefined;
  const stated = readJson(out, 'manifest.json').files[path];
  return alter(join(out, 'manifest.json'), (text) =>
    text.replace(`${path}": "${stated}`, `${path}": "${sha256Of(join(out, path))}`),
  );
}

describe.each([{ git: true }, { git: false }])(
  'one changed value, with history: $git',
  async ({ git }) => {
    const { out, options } = await migrate({ git });
    const passes = () =>
      checkPath(out, options).then(
        ({ ok }) => ok,
        (error) => (error instanceof RunError ? false : Promise.reject(error)),
      );
    // One file of transactions stands for them all.
    const paths = filesIn(out).filter(
      (path, i, all) => !(path.includes('transactions/') && all[i - 1].includes('transactions/')),
    );

    it('is the only reason to fail', async () => {
      expect(await passes()).toBe(true);
    });

    it.each(paths)('fails in %s', async (path) => {
      const runs = Number(
        process.env.POLITEIA_TEST_RUNS ?? (/^(manifest|report)/.test(path) ? 20 : 5),
      );
      const property = fc.asyncProperty(fc.nat(), fc.nat(), async (pick, within) => {
        const { text, key } = mutateValue(readFileSync(join(out, path), 'latin1'), pick, within);
        // SECURITY.md lists this as what nothing can authenticate.
        fc.pre(!(path === 'report.json' && key === 'message'));
        const restores = [alter(join(out, path), () => text), repairManifest(out, path)];
        const passed = await passes().finally(() => restores.forEach((restore) => restore()));
        expect(passed, `${path}: ${key}`).toBe(false);
      });
      await fc.assert(property, {
        seed: 20_181_015,
        numRuns: runs,
        unbiased: true,
        endOnFailure: true,
      });
    });
  },
);

describe('check of a migrated folder', async () => {
  const { out, options, flags, server, folder } = await migrate({ git: true });
  const errorsAfter = async (change: (copy: string) => unknown, more = {}) => {
    const copy = copyOf(out);
    change(copy);
    return codesOf(await checkPath(copy, { ...options, ...more }));
  };
  const votes = `${folder}/${folder}-votes.json`;

  it('repeats the checks against the chain from what the folder carries', async () => {
    const { code, stdout } = await cli([
      'check',
      out,
      ...flags,
      '--require',
      'voteSigner,anchorTransaction',
      '--expect-commit',
      server.repository.head,
    ]);
    expect(code).toBe(0);
    expect(stdout).toMatch(/\(voteSigner\) +12 +- +-$/m);
  });

  it.each<[string, (copy: string) => unknown, ...string[]]>([
    ['a file removed', (copy) => rmSync(join(copy, votes)), 'output.missing'],
    ['a byte appended', (copy) => appendFileSync(join(copy, votes), ' '), 'output.modified'],
    [
      'a version added',
      (copy) => writeFileSync(join(copy, folder, `${folder}-v3.json`), '{}'),
      'output.unexpected',
    ],
    [
      'a proposal removed',
      (copy) => rmSync(join(copy, folder), { recursive: true }),
      'output.invalid',
    ],
    [
      'the history cut short',
      (copy) => alter(join(copy, 'archive/history.jsonl'), (text) => text.replace(/\n.*/, '')),
      'output.invalid',
    ],
    ['notes beside it', (copy) => writeFileSync(join(copy, 'notes.txt'), 'Mine.')],
    [
      'a censorship signature changed',
      (copy) =>
        alter(join(copy, folder, `${folder}-v1.json`), (text) =>
          text.replace(/("signature":")\w{8}/, '$100000000'),
        ),
      'censorship.signature',
      'output.modified',
    ],
  ])('with %s', async (_, change, ...codes) => {
    expect(await errorsAfter(change)).toEqual(codes);
  });

  it('takes neither the network nor the key from the folder', async () => {
    expect(await errorsAfter(() => undefined, { network: 'mainnet' })).toEqual([
      'network.mismatch',
    ]);
    expect(await errorsAfter(() => undefined, { serverKey: server.admin.publicKey })).toEqual([
      'output.keyMismatch',
    ]);
    const { checks } = await checkPath(out, { ...options, serverKey: undefined });
    expect(checks.receipt).toMatchObject({ verified: 0, reasons: { noServerKey: 20 } });
  });

  it('cannot run on an unfinished folder, or on one from a later format', async () => {
    const [unfinished, later] = [copyOf(out), copyOf(out)];
    rmSync(join(unfinished, 'manifest.json'));
    alter(join(later, 'manifest.json'), (text) =>
      text.replace('"formatVersion": 1', '"formatVersion": 4'),
    );
    await expect(checkPath(unfinished, options)).rejects.toThrow(/run it again/);
    await expect(checkPath(later, options)).rejects.toThrow(/upgrade/);
  });
});
