import {
  appendFileSync,
  cpSync,
  mkdirSync,
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { checkPath, migrateArchive } from '../../../src/index.js';
import { proveFromMigration, type Wanted } from '../../../src/commands/prove/prove.js';
import { renewMigration } from '../../../src/commands/anchor/anchor.js';
import { CENSORED_TEXT, evidenceLine, sha256, writeEvidence } from '../../builder/index.js';
import { cli } from '../../support/cli.js';
import { alter, copyOf, filesIn, hashesOf, readJson, scratch } from '../../support/folders.js';
import { mutateValue } from '../../support/mutate.js';
import { run as runCli } from '../../support/run.js';
import { codesOf } from '../../support/scenario.js';
import { MockDcrtime } from '../../support/mock-dcrtime.js';
import { checked, renew, serve, smallMigration, verifiedIn } from '../../support/migrations.js';

const {
  out: plain,
  archive,
  evidence,
  options,
  flags,
  server,
  token,
  late,
  tickets,
} = await smallMigration();
const short = token.slice(0, 16);
const renewed = copyOf(plain);
const dcrtime = await renew(renewed, options);
const stored = (folder: string) => filesIn(folder).filter((path) => path.startsWith('renewal/'));
const ofProposal = stored(renewed).filter((path) => path.startsWith(`renewal/${short}/`));
const treePath = ofProposal.find((path) => path.endsWith('tree.json'))!;
const remigrated = copyOf(renewed);
// Looked-up user ids change the comments and the usermd streams, and nothing else.
await migrateArchive(archive, { ...options, out: remigrated, evidence });

async function fresh() {
  const [out, mock] = [copyOf(plain), await MockDcrtime.start()];
  const run = (more = {}) => renewMigration(out, { ...options, dcrtime: mock.url, ...more });
  return { out, mock, run };
}

describe('anchor', () => {
  it.each(['renewalTransaction', 'renewalBlock'] as const)(
    'leaves --require %s unmet by an empty folder',
    async (check) => {
      const copy = copyOf(plain);
      mkdirSync(join(copy, 'renewal'));
      expect(codesOf(await checkPath(copy, { ...options, require: [check] }))).toEqual([
        'check.required',
      ]);
    },
  );
  it('sends each root once, waits for confirmations, and then changes nothing', async () => {
    const { out, mock, run } = await fresh();
    const first = await run();
    expect(first.renewing).toMatchObject({ submitted: 3, pending: 3, collected: 0 });
    expect(first.check).toMatchObject({
      ok: true,
      checks: { renewal: { verified: 0, reasons: { pending: 3 } } },
    });
    expect((await run()).renewing).toMatchObject({ submitted: 0, pending: 3 });
    mock.flush();
    expect(codesOf((await run({ require: ['renewal'] })).check)).toEqual(['check.required']);
    mock.confirm();
    const last = await run({ require: ['renewal'] });
    expect(last).toMatchObject({
      check: { ok: true },
      renewing: { collected: 3, pending: 0, bundlesWritten: 2 },
    });

    const before = hashesOf(out);
    expect((await run()).renewing).toMatchObject({ submitted: 0, collected: 0, bundlesWritten: 0 });
    expect(hashesOf(out)).toEqual(before);
    expect(before).toMatchObject(hashesOf(plain));
    expect(readdirSync(out)).toEqual([...readdirSync(plain), 'renewal'].sort());
    expect(mock.received).toEqual(dcrtime.received);
    expect((await run({ bundles: true, bundleTokens: [late] })).renewing?.bundlesWritten).toBe(0);
    expect((await run({ bundles: true, bundleTokens: [token] })).renewing?.bundlesWritten).toBe(2);
  });

  it('covers the original bytes, journals included, and stores no censored text', () => {
    const leaves = Buffer.from(readJson(renewed, treePath).leaves, 'base64');
    const originals = filesIn(archive).filter((path) => path.startsWith(token));
    expect(originals.filter((path) => path.endsWith('.journal'))).toHaveLength(2);
    for (const path of originals) {
      const data = JSON.stringify({
        path,
        sha256: sha256(readFileSync(join(archive, path))).toString('hex'),
      });
      expect(leaves.includes(sha256(Buffer.from(data))), path).toBe(true);
    }
    for (const path of stored(renewed))
      expect(readFileSync(join(renewed, path), 'utf8')).not.toContain(CENSORED_TEXT);
  });

  it('sends and writes nothing for a folder that fails its check', async () => {
    const { out, mock } = await fresh();
    appendFileSync(join(out, short, `${short}-comments.json`), ' ');
    const { code, stdout } = await cli([
      'anchor',
      out,
      '--dcrtime',
      mock.url,
      ...flags,
      '--jobs',
      '1',
    ]);
    expect([code, mock.received, existsSync(join(out, 'renewal'))]).toEqual([1, [], false]);
    expect(stdout).toContain('Nothing was sent');
  });

  it('takes a baseline as check does, but sends nothing while it accepts an error', async () => {
    const damaged = copyOf(archive);
    appendFileSync(join(damaged, token, '1/payload/index.md'), 'Altered');
    const [out, mock] = [join(scratch(), 'out'), await MockDcrtime.start()];
    await migrateArchive(damaged, { ...options, out, allowErrors: true });
    const baseline = join(scratch(), 'baseline.json');
    expect((await runCli(['check', out, ...flags, '--write-baseline', baseline])).code).toBe(0);
    const written = readFileSync(baseline, 'utf8');
    const baselines = ['--baseline', baseline, '--write-baseline', baseline];
    const { code, stdout } = await runCli([
      'anchor',
      out,
      '--dcrtime',
      mock.url,
      ...flags,
      ...baselines,
    ]);
    expect([code, mock.received, readFileSync(baseline, 'utf8')]).toEqual([1, [], written]);
    expect(stdout).toContain('Nothing was sent');
  });

  it('keeps migrate and another anchor out while it runs', async () => {
    const { out, mock, run } = await fresh();
    const rivals: string[] = [];
    mock.onRequest = async () => {
      mock.onRequest = async () => undefined;
      for (const rival of [() => migrateArchive(archive, { ...options, out }), run]) {
        rivals.push(await rival().then(() => 'it ran', String));
      }
    };
    await run();
    expect(rivals).toEqual(Array(2).fill(expect.stringContaining('another run')));
  });

  it.each<[string, RegExp, string]>([
    ['another root', /"merkleroot":"\w{8}/g, '"merkleroot":"00000000'],
    ['no flagged leaf', /"Flags":"[^"]+"/g, '"Flags":"AA=="'],
    ['no transaction', /"transaction":"\w+"/g, `"transaction":"${'0'.repeat(64)}"`],
    ['another digest', /"digest":"\w{8}/g, '"digest":"00000000'],
    ['an unknown result', /"result":1/g, '"result":4'],
  ])('stores no proof with %s', async (_, pattern, replacement) => {
    const { out, mock, run } = await fresh();
    await run();
    mock.confirm();
    const before = hashesOf(out);
    mock.distort = (reply) => reply.replace(pattern, replacement);
    expect(codesOf((await run()).check)).toEqual(['renewal.refused']);
    expect(hashesOf(out)).toEqual(before);
  });

  it('stops at a reply that is not an acceptance, and goes on later', async () => {
    const { mock, run } = await fresh();
    mock.distort = () => '<html>';
    await expect(run()).rejects.toThrow(/not dcrtime's/);
    mock.distort = (reply) => reply.replace('"results":[1', '"results":[4');
    await expect(run()).rejects.toThrow(/did not accept \w{64} \(result 4\)/);
    mock.distort = (reply) => reply;
    mock.confirm();
    expect((await run()).renewing).toMatchObject({ collected: 3 });
  });

  it('leaves no trace in a folder that is no migration', async () => {
    const folder = scratch();
    await expect(renewMigration(folder, { dcrtime: dcrtime.url })).rejects.toThrow(
      /not a migrated folder/,
    );
    expect(readdirSync(folder)).toEqual([]);
  });
});

describe('check of a renewal', () => {
  it('ends at a transaction id and a root, unless the evidence has the transaction', async () => {
    const { transaction } = dcrtime.flushes[0];
    const offline = await checkPath(renewed, options);
    expect(offline.checks.renewalTransaction).toMatchObject({
      verified: 0,
      reasons: { offline: 1 },
    });
    expect(offline.statements.join('\n')).toMatch(
      new RegExp(`Renewed +(\\d+) of \\1 .*\n.*${transaction.txid}`),
    );

    const [chain, copy] = [scratch(), copyOf(renewed)];
    writeEvidence(server, chain, [evidenceLine(transaction)]);
    expect(
      verifiedIn(await checkPath(copy, { ...options, evidence: chain })).renewalTransaction,
    ).toBe(1);
    const other = server.anchors[0].confirmation!.transaction.txid;
    alter(
      join(
        copy,
        stored(copy).find((path) => path.includes('archive'))!,
      ),
      (text) => text.replace(transaction.txid, other),
    );
    expect(codesOf(await checkPath(copy, { ...options, evidence: chain }))).toEqual([
      'anchor.transaction',
    ]);
  });

  describe.each([
    ['current', renewed],
    ['superseded', remigrated],
  ])('with one value changed in a %s one', (_, folder) => {
    it.each(ofProposal)('fails for %s', async (path) => {
      const property = fc.asyncProperty(fc.nat(), fc.nat(), async (pick, within) => {
        const { text, key } = mutateValue(readFileSync(join(folder, path), 'latin1'), pick, within);
        // SECURITY.md lists these as what nothing offline can authenticate.
        fc.pre(!['server', 'chaintimestamp'].includes(key));
        const restore = alter(join(folder, path), () => text);
        expect(codesOf(await checkPath(folder, options).finally(restore)), key).toEqual([
          'renewal.invalid',
        ]);
      });
      const numRuns = Number(process.env.POLITEIA_TEST_RUNS ?? 5);
      await fc.assert(property, { seed: 6962, numRuns, unbiased: true, endOnFailure: true });
    });
  });

  it.each<[string, (copy: string) => unknown]>([
    ['a stray file', (copy) => writeFileSync(join(copy, 'renewal', 'notes.txt'), '')],
    ['bundles without their tree', (copy) => rmSync(join(copy, treePath))],
    [
      "another proposal's tree",
      (copy) =>
        cpSync(join(copy, treePath), join(copy, treePath.replace(short, late.slice(0, 16)))),
    ],
    [
      'a bundle of a version that is not there',
      (copy) => writeFileSync(join(copy, dirname(treePath), `${short}-v2-timestamps.json`), '{}'),
    ],
  ])('fails for %s', async (_, change) => {
    const copy = copyOf(renewed);
    change(copy);
    expect(codesOf(await checkPath(copy, options))).toEqual(['renewal.invalid']);
  });
});

describe('after migrate has run again with other options', () => {
  it('keeps the renewal, and lets it cover only what is unchanged', async () => {
    expect(stored(remigrated)).toEqual(stored(renewed));
    const result = await checkPath(remigrated, options);
    expect(result).toMatchObject({ ok: true, checks: { renewal: { reasons: { notRenewed: 2 } } } });
    expect(codesOf(result, 'note')).toEqual(
      expect.arrayContaining(['renewal.superseded', 'renewal.uncovered']),
    );
    const { read, post } = await serve(remigrated);
    expect(
      (await read('comments', 'timestamps', token, { commentids: [1] })).comments[1].adds[0].txid,
    ).toBe('');
    expect((await read('ticketvote', 'timestamps', token)).details.txid).toBe(
      dcrtime.flushes[0].transaction.txid,
    );
    expect((await post('/v2/recordtimestamps', { token })).body.recordmetadata.proofs[0].type).toBe(
      'git',
    );
  });

  it.each([
    ['an empty bundle of votes', 'votes', () => '{}'],
    ['an empty bundle of comments', 'comments', () => '{"other":1}'],
    ["a bundle under another version's name", 'v2', (v1: string) => v1],
  ])('fails for %s', async (_, part, contentFrom) => {
    const copy = copyOf(remigrated);
    const pathOf = (name: string) =>
      join(copy, dirname(treePath), `${short}-${name}-timestamps.json`);
    writeFileSync(pathOf(part), contentFrom(readFileSync(pathOf('v1'), 'utf8')));
    expect(codesOf(await checkPath(copy, options))).toEqual(['renewal.invalid']);
  });

  it('renews what changed, and serves the earliest date of each object', async () => {
    const copy = copyOf(remigrated);
    await renew(copy, options, dcrtime);
    const [first, second] = dcrtime.flushes.map(({ transaction }) => transaction.txid);
    expect((await checkPath(copy, { ...options, require: ['renewal'] })).ok).toBe(true);
    const { read } = await serve(copy);
    expect(
      (await read('comments', 'timestamps', token, { commentids: [1] })).comments[1].adds[0].txid,
    ).toBe(second);
    expect((await read('ticketvote', 'timestamps', token)).details.txid).toBe(first);
  });

  it('keeps the renewal of a proposal that is now left out', async () => {
    const copy = copyOf(renewed);
    await migrateArchive(archive, { ...options, out: copy, tokens: [late], overwrite: true });
    const { ok, findings } = await checkPath(copy, options);
    expect(ok).toBe(true);
    expect(findings).toContainEqual(
      expect.objectContaining({ code: 'renewal.superseded', path: treePath }),
    );
  });
});

describe('renewed timestamps', () => {
  it('are served as they are stored, and verify alone', async () => {
    const { post, read } = await serve(renewed);
    const bundle = (part: string) =>
      readJson(renewed, dirname(treePath), `${short}-${part}-timestamps.json`);
    expect((await post('/v2/recordtimestamps', { token })).body).toMatchObject(bundle('v1'));
    expect(
      await read('comments', 'timestamps', token, { commentids: [1, 2], includevotes: true }),
    ).toEqual(bundle('comments'));
    expect((await read('ticketvote', 'timestamps', token, { votespage: 1 })).votes).toEqual(
      bundle('votes').votes,
    );
    for (const [part, count] of [
      ['v1', 9],
      ['comments', 3],
      ['votes', 5],
    ] as const) {
      expect(verifiedIn(await checked(bundle(part), { network: 'simnet' }))).toEqual({
        timestamp: count,
      });
    }
    const original = await serve(renewed, { originalTimestamps: true });
    expect(
      (await original.post('/v2/recordtimestamps', { token })).body.recordmetadata.proofs[0].type,
    ).toBe('git');
  });

  it.each<[Wanted, string[]]>([
    [{ file: 'index.md' }, ['timestamp']],
    [{ comment: 1 }, ['comment', 'receipt', 'timestamp']],
    [{ ticket: tickets[2].id }, ['receipt', 'timestamp']],
  ])('prove %o, and no value can change', async (wanted, verified) => {
    const proving = await proveFromMigration(renewed, token, wanted, { jobs: 1, renewed: true });
    const text = JSON.stringify('proof' in proving && proving.proof);
    expect(text).not.toContain(CENSORED_TEXT);
    const pins = verified.includes('receipt') ? options : ({ network: 'simnet' } as const);
    expect(Object.keys(verifiedIn(await checked(text, pins)))).toEqual(verified);
    const property = fc.asyncProperty(fc.nat(), fc.nat(), async (pick, within) => {
      const mutation = mutateValue(text, pick, within);
      fc.pre(!['chaintimestamp', 'txid', 'kind'].includes(mutation.key));
      expect((await checked(mutation.text, pins)).ok, mutation.key).toBe(false);
    });
    await fc.assert(property, { seed: 7, numRuns: 40, unbiased: true, endOnFailure: true });
  });

  it('prove what the archive never anchored, but no censored comment', async () => {
    const prove = (folder: string, of: string, wanted: Wanted, more = {}) =>
      proveFromMigration(folder, of, wanted, { jobs: 1, ...more });
    expect(await prove(plain, late, { file: 'index.md' })).toEqual({
      refusal: expect.stringContaining('run anchor'),
    });
    expect(await prove(renewed, late, { file: 'index.md' })).toMatchObject({
      proof: { chaintimestamp: 1_790_000_000 },
    });
    expect(await prove(renewed, token, { comment: 2 }, { renewed: true })).toEqual({
      refusal: expect.stringContaining('censored'),
    });
  });
});
