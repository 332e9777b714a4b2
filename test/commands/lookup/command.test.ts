import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { cli } from '../../support/cli.js';
import { filesIn, readJson, scratch } from '../../support/folders.js';
import { newFolder, smallArchive } from './setup.js';
import { dcrd, dcrdata, LOGIN, serve } from '../../support/services.js';

let small: ReturnType<typeof smallArchive>;
beforeAll(() => void (small = smallArchive({ git: false })));

const lookup = (flags: string[], env = {}) =>
  cli(['lookup', small.archive, ...small.flags, '--evidence', newFolder(), ...flags], {
    env: { POLITEIA_RPC_PASSWORD: '', ...env },
  });

it('lookup takes the password from the environment, and exits 0 with ids missing', async () => {
  const { url } = await serve(dcrd(small.chain));
  const report = join(scratch(), 'report.json');
  const { code, stdout } = await lookup(
    ['--rpc', url, '--rpc-user', LOGIN.rpcUser, '--report', report],
    { POLITEIA_RPC_PASSWORD: LOGIN.rpcPassword },
  );
  expect(stdout).toMatch(/Tickets +9 of 9 \(9 new\).*3 user ids not found.*missing\.txt/s);
  expect(code).toBe(0);
  expect(readJson(report)).toMatchObject({ formatVersion: 1, ok: true, users: { missing: 3 } });
});

it('lookup --no-blocks says what it left out, and how to add it', async () => {
  const { url } = await serve(dcrdata(small.chain, undefined, small.mined));
  const { code, stdout, stderr } = await lookup(['--dcrdata', url, '--no-blocks']);
  expect(stdout).toMatch(/Their blocks +0 of 2 .*not asked for.*without --no-blocks/s);
  expect(stderr).toContain('transactions 0/11');
  expect(code).toBe(0);
});

it('lookup exits 1 when a source lies', async () => {
  const lies = new Map([...small.chain].map(([id, tx]) => [id, { ...tx, raw: 'zz' }]));
  const { url } = await serve(dcrd(lies));
  const { code, stdout } = await lookup(['--rpc', url, '--rpc-user', LOGIN.rpcUser], {
    POLITEIA_RPC_PASSWORD: LOGIN.rpcPassword,
  });
  expect(stdout).toContain(`error: ${url} gave 11 false answers`);
  expect(code).toBe(1);
});

it.each([
  [['--rpc'], 'it refused the login'],
  [[], 'a URL belongs behind'],
])('lookup %j prints no password, even with --debug', async (flag, message) => {
  const { host } = await serve(dcrd(small.chain));
  const { code, stdout, stderr } = await lookup([...flag, `http://me:s3cret@${host}`, '--debug']);
  expect(stderr).toContain(message);
  expect(stdout + stderr).not.toContain('s3cret');
  expect(code).toBe(2);
});

it("convert has the Go tool's default folder, and says what it did not look up", async () => {
  const cwd = scratch();
  const [token = ''] = small.tokens;
  const flags = [...small.flags, '--jobs', '1', `--token=${token}`];
  const { code, stdout } = await cli(['convert', small.archive, ...flags], { cwd });
  expect(stdout).toContain('addresses of 8 of 8 votes are recovered from their signatures');
  expect(stdout).toContain('user ids of 2 of 2 keys are derived');
  expect(stdout).toContain('politeiawww answers 500');
  expect(filesIn(cwd)).toEqual([`legacy-politeia-data/${token}.json`]);
  expect(code).toBe(0);
});
