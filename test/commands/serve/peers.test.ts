/**
 * Against upstream's programs, each named by the environment:
 * - POLITEIA_TEST_POLITEIAVERIFY: `politeiaverify`.
 * - POLITEIA_TEST_POLITEIA: the `politeia` client. It needs TLS, so `openssl` makes a certificate.
 * - POLITEIA_TEST_PICTL: `pictl`, likewise.
 * - POLITEIA_TEST_SIGNED_CASES: a folder of inputs that upstream's code signed. Each
 *   `*.cases.json` in it lists `{file, kind, options, alter: [text, replacement]}`.
 */
import { execFile } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, it } from 'vitest';
import { checkPath, migrateArchive } from '../../../src/index.js';
import { alter, filesIn, readJson, scratch } from '../../support/folders.js';
import { cloneReal, describeRealData, expectedOf } from '../../support/real-data.js';
import {
  checked,
  renew,
  saved,
  selfSigned,
  serve,
  smallMigration,
  verifiedIn,
} from '../../support/migrations.js';

const VERIFIER = process.env.POLITEIA_TEST_POLITEIAVERIFY;
const CLIENT = process.env.POLITEIA_TEST_POLITEIA;
const SIGNED_CASES = process.env.POLITEIA_TEST_SIGNED_CASES;
const PICTL = process.env.POLITEIA_TEST_PICTL;
const run = promisify(execFile);

describe.skipIf(!VERIFIER)('politeiaverify', () => {
  it('accepts each renewed bundle, and refuses an altered one', async () => {
    const { out, options } = await smallMigration();
    await renew(out, options);
    const bundles = filesIn(out).filter((path) => /^renewal.*timestamps/.test(path));
    expect(bundles).toHaveLength(4);
    for (const path of bundles.map((name) => join(out, name))) {
      expect((await run(VERIFIER!, [path])).stdout).toContain('timestamps verified!');
      alter(path, (text) => text.replace(/(token\\":\\")\w{8}/, '$100000000'));
      await expect(run(VERIFIER!, [path])).rejects.toThrow(/invalid digest/);
    }
  });
});

describe.skipIf(!CLIENT)('the politeia client', () => {
  it('reads the inventory and verifies a record, over TLS', async () => {
    const { out, token, identity } = await smallMigration();
    const { cert, key } = selfSigned();
    const { url } = await serve(out, { cert, key, identity });
    const flags = [
      '-rpchost',
      new URL(url).host,
      '-rpccert',
      cert,
      '-v',
      '-id',
      saved(readJson(identity).Public),
    ];
    expect((await run(CLIENT!, [...flags, 'inventory'])).stdout).toContain(token.slice(0, 16));
    expect((await run(CLIENT!, [...flags, 'record', token.slice(0, 16)])).stdout).toContain(
      'index.md',
    );
  });
});

describe.skipIf(!PICTL)('pictl', () => {
  it('reads a proposal, verifies its renewed timestamps, and hears why it cannot log in', async () => {
    const { out, options, token } = await smallMigration();
    await renew(out, options);
    const { cert, key } = selfSigned();
    const { url } = await serve(out, { cert, key });
    const flags = ['--appdata', scratch(), '--host', url, '--httpscert', cert];
    const pictl = async (...args: string[]) => (await run(PICTL!, [...flags, ...args])).stdout;
    await pictl('version');
    expect(await pictl('proposaldetails', token)).toContain('A plan');
    expect(await pictl('comments', token)).toContain('nobodyWhy?');
    expect(await pictl('votesummaries', token)).toMatch(/yes +3 votes/);
    for (const kind of ['proposal', 'comment', 'vote']) await pictl(`${kind}timestamps`, token);
    await expect(pictl('login', 'a@example.invalid', 'password')).rejects.toThrow(
      /read-only archive/,
    );
  });
});

describe.skipIf(!SIGNED_CASES)("inputs signed by upstream's code", () => {
  it('pass, and fail when altered', async () => {
    const folder = SIGNED_CASES!;
    const cases = readdirSync(folder)
      .filter((name) => name.endsWith('.cases.json'))
      .flatMap((name) => readJson(folder, name));
    expect(new Set(cases.map(({ kind }) => kind)).size).toBe(10);
    for (const {
      file,
      kind,
      options,
      alter: [from, to],
    } of cases) {
      const result = await checkPath(join(folder, file), options);
      expect([result.ok, result.kind], file).toEqual([true, kind]);
      expect(verifiedIn(result), file).not.toEqual({});
      const altered = readFileSync(join(folder, file), 'utf8').replace(from, to);
      expect((await checked(altered, options)).ok, file).toBe(false);
    }
  });
});

describeRealData('the testnet archive', () => {
  it('is renewed, and served with the tallies of a separate reading', async () => {
    const options = { network: 'testnet3', jobs: 1 } as const;
    const out = join(scratch(), 'out');
    const tallies = Object.entries<Record<string, number>>(expectedOf('testnet3').tallies).slice(
      0,
      4,
    );
    const tokens = tallies.map(([token]) => token);
    await migrateArchive(cloneReal('testnet3'), { ...options, out, tokens });
    await renew(out, options);
    const { read, post } = await serve(out);
    expect(tallies).toHaveLength(4);
    for (const [token, tally] of tallies) {
      const { results, eligibletickets: eligible } = await read('ticketvote', 'summary', token);
      const cast = results.flatMap(({ id, votes }) => (votes > 0 ? [[id, votes]] : []));
      expect({ eligible, ...Object.fromEntries(cast) }).toEqual(tally);
      const { checks } = await checked(
        (await post('/v2/recordtimestamps', { token })).body,
        options,
      );
      expect(checks.timestamp).toMatchObject({ failed: 0, unverifiable: 0 });
    }
  });
});
