import { copyFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { COMMANDS } from '../../src/cli/commands/index.js';
import { cli } from '../support/cli.js';
import { readJson, scratch } from '../support/folders.js';
import { smallMigration } from '../support/migrations.js';
import { run } from '../support/run.js';

const { archive, identity, out, token, late, server } = await smallMigration();
const PINS = { network: 'simnet', 'server-key': 'identity.json' };

/** In a new folder, beside the server's key. */
function config(content: object | string | Buffer): string {
  const folder = scratch();
  copyFileSync(identity, join(folder, 'identity.json'));
  const isText = typeof content === 'string' || Buffer.isBuffer(content);
  writeFileSync(join(folder, 'pins.json'), isText ? content : JSON.stringify(content, null, 2));
  return join(folder, 'pins.json');
}

async function verifyWith(content: object | string | Buffer, ...flags: string[]) {
  const result = await run(['verify', archive, '--config', config(content), '--json', ...flags]);
  return { ...result, report: result.stdout && JSON.parse(result.stdout) };
}

it('outranks a default, with paths relative to the file', async () => {
  const file = config({ ...PINS, report: 'report.json', token });
  expect((await run(['verify', archive, '--config', file])).code).toBe(0);
  expect(readJson(file, '../report.json')).toMatchObject({
    source: { network: 'simnet', serverKey: server.identity.publicKey },
    proposals: [{ token }],
  });
});

it('takes a key in hex as it is, from a file in UTF-16', async () => {
  const text = JSON.stringify({ network: 'SimNet', 'server-key': server.identity.publicKey });
  const { report } = await verifyWith(Buffer.from(`\ufeff${text}\r\n`, 'utf16le'));
  expect(report.source).toMatchObject({ network: 'simnet', serverKey: server.identity.publicKey });
});

it('enforces its pins', async () => {
  const { code, report } = await verifyWith({ ...PINS, 'expect-commit': 'abcdef0' });
  expect(code).toBe(1);
  expect(report.findings).toContainEqual(
    expect.objectContaining({ code: 'history.unexpectedCommit' }),
  );
});

it('refuses a pin that nothing in the input used', async () => {
  const { code, stderr } = await verifyWith({ ...PINS, checkpoint: [`5:${'ab'.repeat(32)}`] });
  expect([code, stderr]).toEqual([2, expect.stringContaining('--checkpoint does not apply')]);
  const serving = await run(['serve', out, '--config', config(PINS)]);
  expect([serving.code, serving.stderr]).toEqual([
    2,
    expect.stringContaining('"network" goes with --check'),
  ]);
});

it("yields to a flag, even one with the default's value, and a flag's list replaces its own", async () => {
  const content = { ...PINS, token: [token], verbose: true };
  expect((await verifyWith(content, '--token', late)).report.proposals).toMatchObject([
    { token: late },
  ]);
  expect((await verifyWith(content, '--network', 'mainnet')).report.source.network).toBe('mainnet');
  const file = config({ ...PINS, json: true });
  expect((await run(['verify', archive, '--config', file, '--no-json'])).stdout).not.toMatch(/^\{/);
});

it("passes over other commands' keys, and names those that are pins", async () => {
  const { code, stderr } = await verifyWith({ ...PINS, format: 'csv', timeout: 0.5, address: 'x' });
  expect(code).toBe(0);
  expect(stderr).toMatch(/note: verify does not use these pins in .*pins.json: "address"\n/);
});

it('does not take the "report" of verify for the --out of prove', async () => {
  const file = config({ ...PINS, report: 'report.json', comment: 1 });
  const { stdout, stderr } = await run(['prove', out, token, '--config', file]);
  expect([JSON.parse(stdout).network, existsSync(join(file, '../report.json'))]).toEqual([
    'simnet',
    false,
  ]);
  expect(stderr).toContain('"server-key"');
});

it('gives convert its folder under either name, and spares it the keys that it would refuse', async () => {
  const file = config({ ...PINS, legacydir: 'legacy', out: 'other', skip: 'receipt' });
  expect((await run(['convert', archive, '--config', file])).code).toBe(0);
  expect(existsSync(join(file, `../legacy/${token}.json`))).toBe(true);
});

it('satisfies a required option, and is not looked for', async () => {
  const file = config({ ...PINS, evidence: 'evidence', timeout: 0.5 });
  const { stderr } = await cli(['lookup', join(scratch(), 'absent'), '--config', file]);
  expect(stderr).toMatch(/pins.json: "server-key"\n.*cannot read the archive/);
  const beside = await cli(['lookup', archive], { cwd: join(file, '..') });
  expect(beside.stderr).toContain('--evidence is required');
});

it('is never overwritten by a report', async () => {
  const file = config({ ...PINS, report: 'pins.json' });
  expect((await run(['verify', archive, '--config', file])).stderr).toContain('name the same file');
  expect(readFileSync(file, 'utf8')).toContain('server-key');
});

it('knows every option that names a file for a path', () => {
  const unmarked = COMMANDS.flatMap(({ name, options }) =>
    Object.entries(options)
      .filter(([, { type, path }]) => type === 'string' && !path)
      .filter(([, { describe: text = '' }]) => /file|folder|certificate|\.json|\.cert/.test(text))
      .map(([flag]) => `${name} --${flag}`),
  );
  // That one is a name within a proposal.
  expect(unmarked).toEqual(['prove --file', 'prove --network']);
});

describe('a bad file is refused, with its line and the cause', () => {
  it.each([
    [
      { network: 'simnet', expectCommit: 'a' },
      ':3: "expectCommit" is no option of any command; did you mean "expect-commit"?',
    ],
    [{ '--network': 'simnet' }, 'did you mean "network"?'],
    [{ 'no-blocks': true }, 'write "blocks": false'],
    [{ q: true }, '"q" is no option'],
    [{ archive: '.' }, 'belongs on the command line'],
    [{ config: 'other.json' }, 'belongs on the command line'],
    [{ network: 'testnet' }, ':2: "network" takes mainnet, testnet3'],
    [{ 'expect-commit': 1234567 }, 'must be a text in quotes'],
    [{ 'expect-commit': null }, 'must be a text in quotes'],
    [{ 'expect-commit': '' }, 'is empty'],
    [{ require: ['receipt', 5] }, 'or a list of them'],
    [{ strict: 'false' }, 'must be true or false'],
    [{ jobs: 'all' }, 'must be a number'],
    ['{"__proto__": {}}', '"__proto__" is no option'],
    ['{"strict": true,\n"strict": false}', ':2: bad JSON'],
    ['[]', 'must be a JSON object'],
    ['', 'expected one JSON value'],
  ])('%j', async (content, cause) => {
    const { code, stdout, stderr } = await verifyWith(content);
    expect([code, stdout]).toEqual([2, '']);
    expect(stderr).toMatch(/^politeia-archive: cannot use the config .*pins.json/);
    expect(stderr).toContain(cause);
  });

  it.each([
    [['--config', 'absent.json'], 'cannot read the config absent.json'],
    [['--config', ''], 'needs the name of a file'],
    [['--config', 'a', '--config', 'b'], 'more than once'],
  ])('%j', async (flags, cause) => {
    expect((await run(['verify', archive, ...flags])).stderr).toContain(cause);
  });
});
