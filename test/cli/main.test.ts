import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { cli, PROJECT } from '../support/cli.js';
import { hashesOf, scratch } from '../support/folders.js';
import { itSlow } from '../support/slow.js';

const FIXTURE = ['fixtures/archive', '--network', 'simnet'];
const run = (args: string[], env = {}) => cli(args, { cwd: PROJECT, env });

describe('a command that cannot run', () => {
  it.each([
    [['verify', 'no/such/folder'], 'no such file or folder'],
    [['verify', 'docs'], 'holds no proposals'],
    [['verify', ...FIXTURE, '--server-key', 'abcd'], '64 hex digits'],
    [['verify', ...FIXTURE, '--jobs', '0'], 'number of jobs'],
    [['verify', ...FIXTURE, '--network', 'mainnet'], '--network is given more than once'],
    [['verfy'], 'Did you mean verify'],
    [['prove', 'output', '1234567'], 'exactly one of'],
  ])('exits with 2 and one line: %j', async (args, cause) => {
    const { code, stdout, stderr } = await run(args);
    expect([code, stdout]).toEqual([2, '']);
    expect(stderr.trimEnd().split('\n')).toEqual([expect.stringContaining(cause)]);
  });

  it("never repeats a URL's password", async () => {
    const { code, stderr } = await run(['verify', 'docs', 'http://me:secret@127.0.0.1', '--debug']);
    expect([code, stderr.includes('://***@127'), stderr.includes('secret')]).toEqual([
      2,
      true,
      false,
    ]);
  });

  it('shows the stack under --debug', async () => {
    expect((await run(['verify', 'docs', '--debug'])).stderr).toMatch(/^ +at /m);
  });
});

describe('without a native library', () => {
  const hook = join(scratch(), 'hide-native.cjs');
  writeFileSync(
    hook,
    `const Module = require('node:module');
     const load = Module._load;
     Module._load = (name, ...rest) => load(name.match(process.env.HIDE) ? 'not-installed' : name, ...rest);`,
  );
  const hiding = (HIDE: string, flags = '') => ({
    NODE_OPTIONS: `--require ${JSON.stringify(hook)} ${flags}`,
    HIDE,
  });

  itSlow('migrate falls back in its workers too, says so, and writes the same bytes', async () => {
    const start = [
      'migrate',
      ...FIXTURE,
      '--server-key',
      'fixtures/identity.json',
      '--jobs',
      '2',
      '--out',
    ];
    const [native, slower] = [join(scratch(), 'out'), join(scratch(), 'out')];
    expect(await run([...start, native])).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('Wrote 27 proposals'),
    });
    expect(await run([...start, slower], hiding('^(sodium-native|secp256k1)'))).toMatchObject({
      code: 0,
      stderr: expect.stringContaining(
        'sodium-native and secp256k1 cannot be loaded; using node:crypto and WebAssembly',
      ),
    });
    expect(hashesOf(slower)).toEqual(hashesOf(native));
  });

  it.each([
    ['sodium-native', '', 'node:crypto'],
    ['secp256k1', '', 'WebAssembly'],
    ['secp256k1', '--jitless', 'plain JavaScript'],
  ])('names only %s if the other loads %s', async (name, flags, standIn) => {
    const { code, stderr } = await run(
      ['check', 'fixtures/format-1/proof.json', '--network', 'simnet'],
      hiding(`^${name}`, flags),
    );
    expect(stderr).toContain(`the optional package ${name} cannot be loaded; using ${standIn},`);
    expect(code).toBe(0);
  });

  it('--crypto native refuses to run', async () => {
    const { code, stderr } = await run(
      ['verify', ...FIXTURE, '--crypto', 'native'],
      hiding('^secp256k1'),
    );
    expect([code, stderr]).toEqual([2, expect.stringContaining('leave out --crypto native')]);
  });
});

it('names the function and its file in a stack trace under --debug', async () => {
  const { stderr } = await cli(['verify', 'no-such-folder', '--debug']);
  expect(stderr).toMatch(/at locateArchive \(.*dist.archive.input.locate\.js:\d+/);
});
