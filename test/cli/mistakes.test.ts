import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { program } from '../../src/cli/program.js';
import { cli } from '../support/cli.js';
import { readJson, scratch } from '../support/folders.js';
import { saved, smallMigration } from '../support/migrations.js';
import { run } from '../support/run.js';

const { archive, flags, out, token, server } = await smallMigration();
const zip = saved('PK\x03\x04');
const votes = join(scratch(), 'votes.csv');

describe('a mistake gets its cure, in one line', () => {
  it.each([
    [['help', 'exprot'], 'Did you mean export?'],
    [['exprot', '--help'], 'unknown command "exprot". Did you mean export?'],
    [['verfy', 'check'], 'unknown command "verfy". Did you mean verify?'],
    [['--network', 'simnet', 'list', archive], 'unknown command "list". Did you mean show?'],
    [['frobnicate', archive], 'unknown command "frobnicate". The nearest is migrate;'],
    [['verify', archive, '--confg', 'x'], 'did you mean --config?'],
    [[archive], `politeia-archive verify ${archive}`],
    [['verify'], 'verify needs <archive>: a clone'],
    [['prove', out], 'prove needs <token>'],
    [['anchor', out], '--dcrtime is required: the URL'],
    [['export', archive, '--out'], '--out needs a value: the folder'],
    [['export', archive, 'tables'], 'name the output with --out'],
    [['verify', archive, '--netwrok', 'simnet'], 'did you mean --network?'],
    [['verify', archive, '-network', 'simnet'], 'did you mean --network?'],
    [['verify', '--quite', archive], 'did you mean --quiet?'],
    [['verify', archive, '--no-skip'], 'there is no --no-skip; leave --skip out'],
    [['verify', archive, '--no-evidence'], 'there is no --no-evidence'],
    [['verify', archive, '--testnet'], 'did you mean --network testnet3?'],
    [['verify', archive, '--network', 'testnet'], 'did you mean testnet3?'],
    [['verify', archive, '--format', 'csv'], 'it belongs to export'],
    [['export', archive, '-o', 'x'], 'did you mean --out?'],
    [['migrate', archive, '--output=x'], 'did you mean --out?'],
    [['convert', archive, '--output', 'x'], 'did you mean --out?'],
    [['convert', archive, '--out', 'x', '--legacydir', 'y'], 'is given more than once'],
    [['verify', archive, '-o', 'x'], 'did you mean --report?'],
    [
      ['export', archive, '--out', votes],
      `--out ${votes.slice(0, -4)} --format csv --tables votes`,
    ],
    [['migrate', archive, '--out', '-'], '--json prints the report'],
    [['verify', archive, '--json', '--junit', '-'], 'cannot both go to stdout'],
    [['verify', 'https://github.com/a/b/tree/master'], 'git clone https://github.com/a/b and'],
    [['export', 'git@example.invalid:a/b.git'], 'git clone git@example.invalid:a/b.git'],
    [['lookup', 'https://example.invalid/a', '--evidence', 'e'], 'git clone'],
    [['check', 'https://example.invalid/a.json'], 'save the file'],
    [['verify', zip], 'it is a ZIP file; unpack it'],
    [['check', zip], 'it is a ZIP file; unpack it'],
    [['verify', saved(gzipSync('x'))], 'it is a tarball'],
    [['verify', saved(`${'\0'.repeat(257)}ustar\0`)], 'it is a tarball'],
    [['verify', saved('{}')], 'use check'],
    [
      ['verify', archive, '--token', 'https://example.invalid/record/fffffff'],
      "today's site has other",
    ],
    [['verify', archive, '--token', 'f'.repeat(16)], "today's site has other"],
    [['verify', archive, '--server-key', 'https://example.invalid/version'], 'save the reply'],
    [
      ['verify', archive, '--server-key', saved({ serverpublickey: 'a'.repeat(64) })],
      'neither an identity',
    ],
    [['prove', out, token, '--comment', '1', '--network', 'mainnet'], 'pass --network simnet'],
  ])('%j', async (args, cure) => {
    const { code, stdout, stderr } = await run(args);
    expect([code, stdout]).toEqual([2, '']);
    const lines = stderr.split('\n').filter((line) => line && !line.startsWith('verifying'));
    expect(lines).toEqual([expect.stringContaining(cure)]);
    expect(existsSync(votes)).toBe(false);
  });
});

it('lists the commands when none is named', async () => {
  const { code, stdout, stderr } = await cli([]);
  expect([code, stdout]).toEqual([2, '']);
  expect(stderr).toMatch(/politeia-archive verify <archive>[^]*name a command/);
});

it('takes `help export` for `export --help`', async () => {
  const help = await new Promise((resolve) => {
    void program(['help', 'export']).parse(['export', '--help'], {}, (_e, _a, text) =>
      resolve(text),
    );
  });
  expect((await cli(['help', 'export'])).stdout.trim()).toBe(help);
});

describe('what can mean only one thing is taken', () => {
  it('--format CSV, and a folder with the name of a file', async () => {
    const folder = `${join(scratch(), 'votes.csv')}/`;
    const { code } = await run(['export', archive, ...flags, '--format', 'CSV', '--out', folder]);
    expect([code, readJson(folder, 'index.json').format]).toEqual([0, 'csv']);
  });

  it.each(['--out', '--legacydir'])('convert %s, with its report in that folder', async (flag) => {
    const folder = join(scratch(), 'out');
    const report = join(folder, 'report.json');
    const { code } = await run(['convert', archive, ...flags, flag, folder, '--report', report]);
    expect([code, existsSync(join(folder, `${token}.json`))]).toEqual([0, true]);
    expect(readJson(report).ok).toBe(true);
  });

  it.each([
    `https://proposals.decred.org/proposals/${token}`,
    `proposals-archive.decred.org/proposals/${token.slice(0, 7)}/comments/2?sort=top`,
    join(archive, token),
  ])('--token %s', async (url) => {
    const { stdout } = await run(['verify', archive, ...flags, '--json', '--token', url]);
    expect(JSON.parse(stdout).proposals).toMatchObject([{ token }]);
  });

  it("politeiawww's version reply, saved or pasted", async () => {
    const reply = { version: 1, route: '/v1', pubkey: server.identity.publicKey, testnet: true };
    for (const key of [saved(reply), JSON.stringify(reply)]) {
      const { stdout } = await run([
        'verify',
        archive,
        '--network',
        'simnet',
        '--json',
        '--server-key',
        key,
      ]);
      expect(JSON.parse(stdout)).toMatchObject({ ok: true, source: { serverKey: reply.pubkey } });
    }
  });
});
