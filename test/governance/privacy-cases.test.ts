/** What the gate must let through, say or shut, beside the text that privacy.test.ts searches for. */
import { readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { checkPath, verifyArchive } from '../../src/index.js';
import { LegacyServer } from '../builder/index.js';
import { stoppedServer, writtenDataFolder } from '../support/data-folders.js';
import { exported, linesOf } from '../support/exports.js';
import { alter, scratch } from '../support/folders.js';
import { serve } from '../support/migrations.js';
import { run } from '../support/run.js';
import { codesOf, written } from '../support/scenario.js';

function discussed() {
  const server = new LegacyServer();
  const token = server.propose({ name: 'Plan', author: server.user('alice') });
  server.comment(token, server.user('bob'), 'An awkward question');
  server.hour();
  return { server, token };
}

it.each([true, false])(
  'warns of a live like that was rewritten as a censor (git: %s)',
  async (git) => {
    const { server, token } = discussed();
    server.like(token, server.user('carol'), '1');
    const { home, vetted, journals, options } = writtenDataFolder(server);
    if (!git) rmSync(join(vetted, '.git'), { recursive: true });
    alter(join(journals, token, 'comments.journal'), (text) =>
      text.replace('"addlike"', '"del"').replace('"action":"1"', '"reason":"1"'),
    );
    expect(codesOf(await verifyArchive(home, options), 'warning')).toEqual(['censor.unanchored']);
  },
);

it('warns of a committed censor by a stranger until an anchor covers it, and never of an admin', async () => {
  const { server, token } = discussed();
  const warnings = async (git = true) => {
    const { archive, options } = written(server, { git });
    return codesOf(await verifyArchive(archive, options), 'warning');
  };
  server.censor(token, server.comment(token, server.user('bob'), 'Spam'), 'Spam');
  server.flush();
  expect(await warnings()).toEqual([]);
  server.censor(token, '1', 'Spam', server.user('moderator'));
  server.flush();
  expect([await warnings(), await warnings(false)]).toEqual([['censor.unanchored'], []]);
  server.hour();
  expect(await warnings()).toEqual([]);
});

it('marks the copy of a censored comment as censored, and leaves the others alone', async () => {
  const { server, token } = discussed();
  server.comment(token, server.user('bob'), 'Spam');
  server.censor(token, server.comment(token, server.user('bob'), 'Spam'), 'Twice');
  server.hour();
  const { out } = await exported(written(server), { format: 'jsonl' });
  expect(linesOf(out, 'comments').map(({ censored, text }) => [censored, text])).toEqual([
    [false, 'An awkward question'],
    [true, null],
    [true, null],
  ]);
});

it('migrates a DCC whose votes lie in ballot.journal, as a private record', async () => {
  const server = new LegacyServer();
  const dcc = server.propose({ cms: 'dcc', name: 'Nominee', author: server.user('alice') });
  const append = server.appendToJournal.bind(server);
  server.appendToJournal = (token, _, line) => append(token, 'ballot', line);
  server.voteOnDcc(dcc, server.user('bob'), '2');
  server.hour();
  server.voteOnDcc(dcc, server.user('carol'), '1');
  const { migrate, options } = writtenDataFolder(server);
  const { out, report, written: tokens, doNotPublish } = await migrate();
  expect([report.ok, tokens, report.checks.receipt.reasons]).toEqual([
    true,
    [dcc],
    { notInterpreted: 2 },
  ]);
  expect([doNotPublish, (await checkPath(out, options)).ok]).toEqual([
    expect.stringMatching(/DCC/),
    true,
  ]);
});

it("serves a private migration that has lost an unpublished record's file", async () => {
  const { migrate, tokens } = stoppedServer();
  const { out } = await migrate({ includeUnpublished: true });
  rmSync(join(out, tokens.edited.slice(0, 16)), { recursive: true });
  expect((await serve(out)).catalog.proposals).toHaveLength(2);
});

it.skipIf(process.platform === 'win32')('writes a private output for its owner alone', async () => {
  const { migrate, home, options } = stoppedServer();
  const openToOthers = (out: string) =>
    ['.', ...readdirSync(out, { recursive: true, encoding: 'utf8' })].filter(
      (path) => statSync(join(out, path)).mode & 0o077,
    );
  const includeUnpublished = true;
  const tables = await exported(
    { archive: home, options },
    { includeUnpublished, format: ['json', 'csv'], out: join(scratch(), 'x') },
  );
  const { out } = await migrate();
  expect(openToOthers(out)).toContain('manifest.json');
  await migrate({ includeUnpublished, out });
  expect([openToOthers(out), openToOthers(tables.out)]).toEqual([[], []]);
});

it("warns when convert keeps an earlier run's file that has censored text", async () => {
  const { server, token } = discussed();
  server.censor(token, '1', 'Spam');
  server.hour();
  const [{ archive, flags }, out] = [written(server), scratch()];
  const warns = async (...more: string[]) =>
    (await run(['convert', archive, ...flags, '--out', out, ...more])).stdout.includes(
      'convert.keptFile',
    );
  expect([
    await warns('--include-censored'),
    await warns(),
    await warns('--overwrite'),
    await warns(),
  ]).toEqual([false, true, false, false]);
});
