import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { cli, PROJECT } from '../support/cli.js';
import { hashesOf, scratch } from '../support/folders.js';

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

describe('without the native libraries', () => {
  const hook = join(scratch(), 'hide-native.cjs');
  writeFileSync(
    hook,
    `const Module = require('node:module');
     const load = Module._load;
     Module._load = (name, ...rest) => load(name === 'sodium-native' ? 'not-installed' : name, ...rest);`,
  );
  const env = { NODE_OPTIONS: `--require ${JSON.stringify(hook)}` };

  it('migrate falls back, says so, and writes the same bytes', async () => {
    const start = ['migrate', ...FIXTURE, '--server-key', 'fixtures/identity.json', '--out'];
    const [native, portable] = [join(scratch(), 'out'), join(scratch(), 'out')];
    expect(await run([...start, native])).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('Wrote 27 proposals'),
    });
    expect(await run([...start, portable], env)).toMatchObject({
      code: 0,
      stderr: expect.stringContaining('cannot be loaded'),
    });
    expect(hashesOf(portable)).toEqual(hashesOf(native));
  });

  it('--crypto native refuses to run', async () => {
    expect((await run(['verify', ...FIXTURE, '--crypto', 'native'], env)).code).toBe(2);
  });
});

it('gives the same main help from the build as from the option parser', async () => {
  const [built, parsed] = await Promise.all([cli(['--help']), cli(['--help', '--debug'])]);
  expect(built.stdout).toContain('politeia-archive verify <archive>');
  expect(built).toEqual(parsed);
});
