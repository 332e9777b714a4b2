/** Against real MySQL, Trillian and politeiad, and upstream's own importer. */
import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { beforeAll, describe, expect, it } from 'vitest';
import { migrateArchive } from '../../../src/index.js';
import { HttpClient } from '../../../src/io/http.js';
import { parseEndpoint } from '../../../src/io/endpoint.js';
import { LegacyServer, standardScenario } from '../../builder/index.js';
import { startCli } from '../../support/cli.js';
import { realDataFolder } from '../../support/data-folders.js';
import { PASSWORDS, startDatabase } from '../../support/database.js';
import { alter, scratch } from '../../support/folders.js';
import { HAS_LIVE_POLITEIA, installPoliteia } from '../../support/live-politeia.js';
import { until } from '../../support/programs.js';
import { cloneReal, describeRealData } from '../../support/real-data.js';
import { run } from '../../support/run.js';
import { codesOf, written } from '../../support/scenario.js';

const GO_TOOL = process.env.POLITEIA_TEST_LEGACYPOLITEIA;

describe.skipIf(!HAS_LIVE_POLITEIA)('a live Politeia', () => {
  let database: Awaited<ReturnType<typeof startDatabase>>;
  let site: Awaited<ReturnType<typeof installPoliteia>> | undefined;
  beforeAll(async () => void (database = await startDatabase()));

  async function install() {
    await site?.stop();
    return (site = await installPoliteia(database));
  }

  /** Starts politeiad with `--fsck`, and gives what `compare` finds. */
  async function compared(folder: string, flags: string[], meanwhile = async () => {}) {
    const politeiad = await site!.start('--fsck');
    const { stdout, stderr } = await run(['compare', folder, ...flags, ...site!.flags, '--json']);
    await meanwhile().finally(politeiad.stop);
    expect(stdout, stderr).not.toBe('');
    const report = JSON.parse(stdout);
    const findings = report.findings.filter(({ code }) => code.startsWith('compare.'));
    return { ...report, messages: findings.map(({ message }) => message) };
  }

  async function imported(folder: string, flags: string[]) {
    const { code, stdout, stderr } = await run([
      'import',
      folder,
      ...flags,
      ...database.flags,
      '--json',
    ]);
    expect(code, stderr).toBe(0);
    return JSON.parse(stdout);
  }

  describeRealData('with real data', () => {
    it.each([false, true])(
      'takes the testnet archive (killed three times: %s)',
      async (isKilled) => {
        const [out, flags] = [scratch(), ['--network', 'testnet3']];
        await migrateArchive(cloneReal('testnet3'), { network: 'testnet3', out, jobs: 1 });
        await install();
        const points = [
          'testnet3_kv.kv HAVING COUNT(*) > 1',
          'Trees HAVING COUNT(*) > 10',
          'testnet3_kv.kv HAVING COUNT(*) > 3500',
        ];
        for (const point of isKilled ? points : []) {
          const child = startCli(['import', out, ...flags, ...database.flags]);
          await until(async () => (await database.sql(`SELECT COUNT(*) FROM ${point}`)).length);
          child.kill('SIGKILL');
          expect(await once(child, 'close')).toEqual([null, 'SIGKILL']);
        }
        expect((await imported(out, flags)).checks.treeRoot).toMatchObject({
          verified: 49,
          failed: 0,
        });
        const { messages, checks, handover } = await compared(out, flags);
        expect([messages, checks.liveServer.failed, handover.tokens.length]).toEqual([[], 0, 49]);
        expect(checks.liveServer.verified).toBeGreaterThan(3686);
      },
    );

    it('takes a data folder with its unpublished records', async () => {
      const one = realDataFolder('one/politeiad-data');
      const { out, written: tokens } = await one.migrate({ includeUnpublished: true });
      await install();
      const flags = [...one.flags, '--include-unpublished'];
      expect((await imported(out, flags)).checks.treeRoot.verified).toBe(tokens.length);
      expect((await compared(out, flags)).messages).toEqual([]);
    });
  });

  it('takes every oddity, and then a new comment', async () => {
    const { server } = standardScenario({ network: 'testnet3' });
    const open = server.propose({ name: 'Still open', author: server.user('alice') });
    const { archive, options, flags, evidence } = written(server);
    const out = scratch();
    await migrateArchive(archive, { ...options, out, evidence });
    const { url, cert } = await install();
    await imported(out, flags);
    const comment = async () => {
      const [token, user] = [open.slice(0, 16), server.user('bob')];
      const fields = {
        userid: user.userId,
        state: 2,
        token,
        parentid: 0,
        comment: 'New',
        publickey: user.publicKey,
      };
      const payload = JSON.stringify({ ...fields, signature: user.sign(`2${token}0New`) });
      const http = new HttpClient(parseEndpoint(url, ''), {
        certificate: readFileSync(cert, 'utf8'),
      });
      const cmd = { token, id: 'comments', command: 'new', payload };
      const reply = await http.post('/v2/pluginwrite', {
        challenge: randomBytes(32).toString('hex'),
        cmd,
      });
      await http.close();
      expect(reply.status, reply.text).toBe(200);
    };
    const { findings } = await compared(out, flags, comment);
    const differing = findings.filter(({ code }) => code.startsWith('compare.'));
    expect(differing.map(({ message }) => message)).toEqual([]);
    expect((await compared(out, flags)).messages).toEqual([
      'the server has 1 comment that the migration lacks',
    ]);
    expect((await imported(out, flags)).checks.treeRoot.failed).toBe(0);
  });

  it.skipIf(!GO_TOOL).each<[string, RegExp | undefined, string]>([
    ['nothing', undefined, 'came through legacypoliteia'],
    ['a vote', /\{"token":"\w+","ticket"[^}]*\},/, 'the server lacks the vote of ticket'],
    ['a comment', /,\{"userid"[^}]*"Second"[^}]*\}/, 'the server lacks comment 2'],
  ])(
    "is compared after upstream's importer, which was given all but %s",
    async (_, dropped, said) => {
      const server = new LegacyServer({ network: 'testnet3' });
      const [author, eligible] = [server.user('alice'), server.buyTickets(3)];
      const token = server.propose({ name: 'A plan for all', author });
      server.edit(token, { text: 'Edited' });
      for (const text of ['First', 'Second']) server.comment(token, author, text);
      server.like(token, author, '1');
      server.authorize(token);
      server.startVote(token, { eligible });
      for (const ticket of eligible) server.vote(token, ticket, 'yes');
      server.hour();
      const [{ archive, options, flags }, out, files] = [written(server), scratch(), scratch()];
      await migrateArchive(archive, { ...options, out });
      await run(['convert', out, ...flags, '--out', files]);
      if (dropped) alter(join(files, `${token}.json`), (text) => text.replace(dropped, ''));
      const { tlog, home } = await install();
      const hosts = [
        `--tloghost=localhost:${tlog}`,
        `--dbhost=127.0.0.1:${database.port}`,
        `--dbpass=${PASSWORDS.politeiad}`,
      ];
      await promisify(execFile)(GO_TOOL!, ['import', files, '--testnet', ...hosts], {
        env: { HOME: home },
      });
      const report = await compared(out, flags);
      expect(report.messages).toContainEqual(expect.stringContaining(said));
      expect(codesOf(report).length > 0).toBe(dropped !== undefined);
    },
  );
});
