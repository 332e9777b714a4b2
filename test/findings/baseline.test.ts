import { appendFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { acceptedFindings, fingerprintFinding } from '../../src/findings/baseline.js';
import type { Finding } from '../../src/index.js';
import { git } from '../builder/index.js';
import { alter, copyOf, filesIn, readJson, scratch } from '../support/folders.js';
import { written } from '../support/scenario.js';
import { run } from '../support/run.js';
import { AUTHOR, put, smallArchive } from '../support/archives.js';

const plain = smallArchive({ git: false });
const cloned = smallArchive();
const { flags, paths, token } = plain;
const swap = (from: string | RegExp, to: string) => (text: string) => text.replace(from, to);
const commit = (archive: string) => git(archive, ...AUTHOR, 'commit', '-qam', 'Flush journals.');

/** Writes a baseline, and gives the function that verifies against it. */
async function baselineOf(archive: string) {
  const file = join(scratch(), 'baseline.json');
  expect((await run(['verify', archive, ...flags, '--write-baseline', file])).code).toBe(0);
  expect(readJson(file).findings).not.toEqual([]);
  const verify = (path = archive, ...more: string[]) =>
    run(['verify', path, ...flags, '--baseline', file, ...more]);
  return Object.assign(verify, { file });
}

describe('a known error', async () => {
  const { server, tickets } = smallArchive({ git: false });
  server.vote(token, tickets[3], '4');
  server.vote(token, tickets[0], 'yes');
  server.hour();
  const { archive } = written(server);
  const verify = await baselineOf(archive);

  it('passes, even under --strict, and stays visible and failed', async () => {
    const report = join(scratch(), 'report.json');
    const { code, stdout } = await verify(archive, '--strict', '--report', report);
    expect(code).toBe(0);
    expect(stdout).toContain('accepted error vote.invalidBit (1)');
    expect(stdout).toContain('No new errors found; 1 error and 1 warning accepted by the baseline');
    expect(readJson(report)).toMatchObject({
      ok: false,
      proposals: expect.arrayContaining([expect.objectContaining({ hasErrors: true })]),
    });
  });

  it('stays known, and its check failed, when history turns it into a warning', async () => {
    const odd = smallArchive({ git: false }).server;
    odd.vote(token, odd.buyTicket(), 'yes');
    odd.hour();
    const [known, report] = [
      await baselineOf(written(odd, { git: false }).archive),
      join(scratch(), 'r.json'),
    ];
    expect((await known(undefined, '--report', report)).stdout).toContain(
      'accepted error vote.ineligible',
    );
    expect(readJson(report)).toMatchObject({ ok: false, checks: { eligibility: { failed: 1 } } });
    const { code, stdout } = await known(written(odd).archive, '--strict');
    expect([code, stdout]).toEqual([
      0,
      expect.stringContaining('accepted warning vote.outsideSnapshot'),
    ]);
  });

  it('does not get its proposal migrated; check accepts it where it was allowed', async () => {
    const out = join(scratch(), 'out');
    const migrate = ['migrate', archive, ...flags, '--baseline', verify.file, '--out', out];
    expect((await run(migrate)).code).toBe(1);
    expect(filesIn(out).filter((path) => path.startsWith(token.slice(0, 16)))).toEqual([]);
    expect((await run([...migrate, '--allow-errors'])).code).toBe(0);
    expect((await run(['check', out, ...flags])).code).toBe(1);
    expect((await run(['check', out, ...flags, '--baseline', verify.file])).code).toBe(0);

    alter(
      join(out, token.slice(0, 16), `${token.slice(0, 16)}-v1.json`),
      swap('"status":2', '"status":4'),
    );
    expect(
      (await run(['check', out, ...flags, '--write-baseline', join(scratch(), 'b')])).code,
    ).toBe(1);
  });

  it('is known in a Windows copy without git, and from a file in UTF-16', async () => {
    const copy = written(server, { git: false }).archive;
    alter(join(copy, paths.ballot), (text) => `\r\n${text.replaceAll('\n', '\r\n')}`);
    const wide = join(scratch(), 'wide.json');
    put(
      wide,
      Buffer.from(`\ufeff${readFileSync(verify.file, 'utf8').replaceAll('\n', '\r\n')}`, 'utf16le'),
    );
    expect((await run(['verify', copy, ...flags, '--baseline', wide])).code).toBe(0);
  });

  it('is named when the baseline is written, and has its severity there', async () => {
    const file = join(scratch(), 'baseline.json');
    const { stderr } = await run(['verify', archive, ...flags, '--write-baseline', file]);
    expect(stderr).toMatch(
      /accepts 1 error\. An untouched archive has none.*\n {2}vote\.invalidBit .*:\d+: [^\n]*\n$/,
    );
    expect(readJson(file).findings.map(({ severity }: Finding) => severity)).toEqual([
      'error',
      'warning',
    ]);
  });

  it('says when entries are no longer needed', async () => {
    expect((await verify(cloned.archive)).stdout).toContain('2 entries of the baseline matched no');
  });

  it('is known after the journal grew, and a new one beside it is not', async () => {
    server.vote(token, tickets[2], 'yes');
    server.hour();
    expect((await verify(written(server).archive)).code).toBe(0);
    server.vote(token, tickets[4], '4');
    server.hour();
    const { code, stdout } = await verify(written(server).archive);
    expect([code, stdout]).toEqual([1, expect.stringContaining('1 new error found; 1 error and')]);
  });
});

describe('a second alteration is new', () => {
  const [proof] = filesIn(plain.archive).filter((path) => path.startsWith('anchors/'));
  const trail = 'anchor_audit_trail.txt';
  it.each<[string, string, string, string | RegExp, string, string]>([
    ['of a comment', plain.archive, paths.comments, /First|Worst/, 'Worst', 'Burst'],
    ['of an unreadable line', plain.archive, paths.ballot, /^.*/, 'x1', 'x2'],
    ['of a payload', plain.archive, paths.index, /One|Won/, 'Won', 'Own'],
    [
      'of a signature',
      plain.archive,
      paths.general,
      /"signature":"..../,
      '"signature":"0000',
      '"signature":"1111',
    ],
    [
      'that only git shows',
      cloned.archive,
      paths.record,
      /"timestamp":1./,
      '"timestamp":11',
      '"timestamp":12',
    ],
    [
      "of an anchor's proof",
      plain.archive,
      proof,
      /"chaintimestamp":1./,
      '"chaintimestamp":11',
      '"chaintimestamp":12',
    ],
    ['of the audit trail', cloned.archive, trail, /(0{24}) .*/, '$1 one', '$1 two'],
  ])('%s', async (_, original, path, from, first, second) => {
    const archive = copyOf(original);
    alter(join(archive, path), swap(from, first));
    const verify = await baselineOf(archive);
    expect((await verify()).code).toBe(0);
    alter(join(archive, path), swap(from, second));
    expect((await verify()).code).toBe(1);
  });

  it('of a payload and its root, behind a signature that fails already', async () => {
    const archive = copyOf(plain.archive);
    const forge = async (from: string, to: string) => {
      alter(join(archive, paths.index), swap(from, to));
      const { stdout } = await run(['verify', archive, ...flags]);
      const { merkle } = readJson(archive, paths.record);
      const said = /merkle\.mismatch.*\n(.*)/.exec(stdout)![1].match(/[0-9a-f]{64}/g)!;
      alter(
        join(archive, paths.record),
        swap(
          merkle,
          said.find((h) => h !== merkle && h !== token)!,
        ),
      );
    };
    await forge('One', 'Won');
    const verify = await baselineOf(archive);
    expect(readJson(verify.file).findings.map(({ code }: Finding) => code)).toEqual([
      'author.signature',
    ]);
    await forge('Won', 'Own');
    expect((await verify()).code).toBe(1);
  });

  it('in a later commit, though history names only the first', async () => {
    const archive = copyOf(cloned.archive);
    const change = (digits: string) => {
      alter(join(archive, paths.record), swap(/"timestamp":1./, `"timestamp":${digits}`));
      commit(archive);
    };
    change('11');
    const verify = await baselineOf(archive);
    change('12');
    change('11');
    expect((await verify()).code).toBe(1);
  });

  it('of a rewritten journal, which may still grow', async () => {
    const archive = copyOf(cloned.archive);
    const dropLast = () => {
      alter(join(archive, paths.ballot), swap(/[^\n]*\n$/, ''));
      commit(archive);
    };
    dropLast();
    const verify = await baselineOf(archive);
    const [, , ticket] = cloned.tickets;
    appendFileSync(
      join(archive, paths.ballot),
      cloned.server.signedBallotLine(token, ticket.id, '2', ticket),
    );
    commit(archive);
    expect((await verify()).code).toBe(0);
    dropLast();
    expect((await verify()).code).toBe(1);
  });

  it('of a line past the listing limit', async () => {
    const archive = copyOf(plain.archive);
    appendFileSync(join(archive, paths.ballot), `${'x\n'.repeat(150)}x1\n`);
    const verify = await baselineOf(archive);
    expect((await verify()).stdout).toContain('151 errors accepted');
    alter(join(archive, paths.ballot), swap('x1', 'x2'));
    expect((await verify()).code).toBe(1);
  });
});

describe('a baseline', () => {
  it.each([
    ['--require', 'voteSigner'],
    ['--expect-commit', 'abcdef0'],
    ['--server-key', plain.server.admin.publicKey],
  ])('never accepts the failure of %s', async (...demand) => {
    const file = join(scratch(), 'baseline.json');
    const args = ['verify', plain.archive, '--network', 'simnet', ...demand];
    expect((await run([...args, '--write-baseline', file])).code).toBe(1);
    expect(readJson(file)).toMatchObject({ formatVersion: 2, findings: [] });
  });

  it('survives new wording and a new severity, but not new values, bytes or a twin', () => {
    const known: Finding = {
      code: 'history.merge',
      severity: 'warning',
      message: 'old',
      values: { commit: '1a' },
    };
    const entries = [{ fingerprint: fingerprintFinding(known, 'bytes') }];
    const acceptedOf = (bytes: string, ...changes: Partial<Finding>[]) =>
      acceptedFindings(new Map(changes.map((change) => [{ ...known, ...change }, bytes])), entries)
        .size;
    expect(acceptedOf('bytes', { message: 'new', severity: 'error' })).toBe(1);
    expect(acceptedOf('bytes', { values: { commit: '1b' } }, { line: 2 })).toBe(0);
    expect(acceptedOf('other bytes', {})).toBe(0);
    expect(acceptedOf('bytes', {}, {})).toBe(1);
  });

  it('has fingerprints that no release may change without a new format version', async () => {
    const archive = copyOf(plain.archive);
    alter(join(archive, paths.comments), swap('First', 'Worst'));
    const { findings } = readJson((await baselineOf(archive)).file);
    expect(findings[0].fingerprint).toMatchInlineSnapshot(
      `"0d50a92dbbf5f29d97ee65f4389692c1f4b46a75932368e4646f02483b29fd92"`,
    );
  });

  const kind = '"kind":"politeia-archive baseline"';
  it.each([
    ['{"formatVersion":1,"findings":[]}', 'it is no baseline'],
    [`{${kind},"formatVersion":3}`, 'upgrade'],
    [`{${kind},"formatVersion":"1"}`, 'formatVersion: expected number'],
    [`{${kind},"formatVersion":1,"findings":[{"fingerprint":"*"}]}`, 'findings.0.fingerprint'],
    ['{\n<<<<<<< HEAD', 'baseline.json:2: bad JSON'],
  ])('refuses %j', async (text, cause) => {
    const file = join(scratch(), 'baseline.json');
    put(file, text);
    const { code, stderr } = await run(['verify', plain.archive, ...flags, '--baseline', file]);
    expect([code, stderr]).toEqual([2, expect.stringContaining(cause)]);
  });
});
