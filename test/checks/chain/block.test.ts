import { appendFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { proveFromMigration } from '../../../src/commands/prove/prove.js';
import { writeSite } from '../../../src/commands/report/write-site.js';
import { checkPath, migrateArchive, verifyArchive } from '../../../src/index.js';
import {
  anchorTransaction,
  Chain,
  derive,
  evidenceLine,
  LegacyServer,
} from '../../builder/index.js';
import { alter, copyOf, filesIn, readJson, scratch } from '../../support/folders.js';
import { editJson, reseal } from '../../support/forgery/copy-alterations.js';
import { checked } from '../../support/migrations.js';
import { minedArchive, minedServer } from '../../support/mined.js';
import { codesOf, written } from '../../support/scenario.js';

const { archive, evidence, options, pinned, checkpoints, chain, token } = minedArchive();
const [first] = chain.blocks.values();
const [headerFile] = filesIn(evidence).filter((path) => path.startsWith('headers/'));

function withEvidence(change: (folder: string) => unknown, more = {}) {
  const folder = copyOf(evidence);
  change(folder);
  return verifyArchive(archive, { ...pinned, evidence: folder, ...more });
}

const errorsOf = ({ findings }) =>
  findings.filter((f) => f.severity === 'error').map((f) => `${f.code} ${f.message}`);
const editLine = (change: (words: string[]) => string[]) => (folder: string) =>
  alter(join(folder, 'blocks.txt'), (text) =>
    text.replace(first.line, `${change(first.line.trim().split(' ')).join(' ')}\n`),
  );

describe("an anchor's block", () => {
  it('is verified through headers that reach a checkpoint', async () => {
    const report = await verifyArchive(archive, {
      ...pinned,
      require: ['anchorBlock', 'snapshot'],
    });
    expect([report.findings, report.checks.anchorBlock.verified]).toEqual([[], 2]);
  });

  it.each<[string, (folder: string) => unknown, object]>([
    ['no checkpoint', () => 0, { checkpoints: [] }],
    [
      'a checkpoint that the headers do not reach',
      () => 0,
      { checkpoints: [`${chain.tip + 1}:${'a'.repeat(64)}`] },
    ],
    ['no headers', (folder) => rmSync(join(folder, 'headers'), { recursive: true }), {}],
    [
      'a gap in the headers',
      (folder) => alter(join(folder, headerFile), (text) => text.slice(0, -360) + text.slice(-180)),
      {},
    ],
  ])('is shown, and not verified, with %s', async (_, change, more) => {
    const { ok, checks, findings } = await withEvidence(change, more);
    expect([ok, checks.anchorBlock.verified, checks.snapshot.verified]).toEqual([true, 0, 0]);
    expect(checks.anchorBlock.reasons).toEqual({ unlinked: 2 });
    expect(findings.map(({ message }) => message).join()).toContain(
      `block ${first.height} (${first.hash})`,
    );
  });

  it.each<[string, (folder: string) => unknown, RegExp]>([
    [
      'a branch that does not reach its root',
      editLine((words) => words.with(3, 'ab'.repeat(32))),
      /does not reach/,
    ],
    [
      'the copy of an unpaired leaf',
      editLine((words) => words.with(2, '6')),
      /copy of an unpaired/,
    ],
    ['an index past its branch', editLine((words) => words.with(2, '260')), /index does not fit/],
    [
      'a header with another time',
      editLine((words) => words.with(1, `${words[1].slice(0, 272)}00000000${words[1].slice(280)}`)),
      /side chain/,
    ],
    [
      'a header that does not link',
      (folder) =>
        alter(join(folder, headerFile), (text) => `${text.slice(0, -200)}x${text.slice(-199)}`),
      /does not link/,
    ],
    [
      'a last header that is not the checkpoint',
      (folder) => alter(join(folder, headerFile), (text) => `${text.slice(0, -1)}x`),
      /is not the checkpoint/,
    ],
    [
      'headers in the wrong file',
      (folder) =>
        writeFileSync(
          join(folder, 'headers/000000000.bin'),
          readFileSync(join(folder, headerFile)),
        ),
      /out of place/,
    ],
  ])('with %s is an error that names the block', async (_, change, cause) => {
    const errors = errorsOf(await withEvidence(change));
    expect(errors).toEqual([
      expect.stringMatching(/^evidence\.block .*block \d+ \([0-9a-f]{64}\)/),
    ]);
    expect(errors[0]).toMatch(cause);
  });

  it('names the line of a damaged branch', async () => {
    const { findings } = await withEvidence((folder) =>
      appendFileSync(join(folder, 'blocks.txt'), 'x\n'),
    );
    expect(findings).toMatchObject([{ code: 'evidence.invalid', path: 'blocks.txt', line: 3 }]);
  });

  it('is an error on a side chain, though its branch holds', async () => {
    const side = minedServer(undefined, new Chain('side')).chain;
    const [line] = [...side.blocks.values()].map((block) => block.line);
    const report = await withEvidence(editLine(() => line.trim().split(' ')));
    expect(errorsOf(report)).toEqual([expect.stringMatching(/^evidence\.block .*side chain/)]);
  });

  it('is not verified for a made-up transaction', async () => {
    const made = minedServer();
    const anchor =
      made.server.hour({ confirm: false }) ??
      (made.server.commit('More', { a: 'b' }), made.server.anchor()!);
    const transaction = anchorTransaction(anchor.root, derive('made up'));
    made.server.confirm(anchor, 1, { transaction });
    const folder = copyOf(evidence);
    appendFileSync(
      join(folder, `transactions/${transaction.txid.slice(0, 2)}.txt`),
      evidenceLine(transaction),
    );
    const report = await verifyArchive(written(made.server).archive, {
      ...pinned,
      evidence: folder,
      require: ['anchorBlock'],
    });
    expect([codesOf(report), report.checks.anchorBlock.reasons]).toEqual([
      ['check.required'],
      { noBlocks: 1 },
    ]);
  });

  it.each([
    [-3 * 3600, ['anchor.backdated'], []],
    [-600, [], ['anchor.chainTime']],
    [3 * 3600, [], ['anchor.chainTime']],
  ])('dated %i s from its block gives %j %j', async (shift, errors, warnings) => {
    const shifted = new Chain();
    const mine = shifted.mine.bind(shifted);
    shifted.mine = (transaction, time) => mine(transaction, time - shift);
    const made = minedArchive(undefined, shifted);
    const report = await verifyArchive(made.archive, made.pinned);
    expect([codesOf(report), codesOf(report, 'warning')]).toEqual([errors, warnings]);
    expect(report.coverage.files.anchored > 0).toBe(errors.length === 0);
  });

  it.each(['anchorTransaction', 'anchorBlock'] as const)(
    'leaves --require %s unmet by a history whose only anchor is unconfirmed',
    async (check) => {
      const server = new LegacyServer();
      server.propose({ name: 'Made up', author: server.user('mallory') });
      server.hour({ confirm: false });
      const report = await verifyArchive(written(server).archive, { ...pinned, require: [check] });
      expect(errorsOf(report)).toEqual([expect.stringContaining('no confirmed timestamp')]);
    },
  );

  it('is not enough for --require where no history ties it to the content', async () => {
    const copy = copyOf(archive);
    rmSync(join(copy, '.git'), { recursive: true });
    const report = await verifyArchive(copy, { ...pinned, require: ['anchorBlock'] });
    expect(report.checks.anchorBlock.verified).toBe(2);
    expect(errorsOf(report).join()).toMatch(/rests on anchor,.*rests on history,/);
  });

  it('is marked on the site unless it is verified', async () => {
    const isMarked = async (more: object) => {
      const out = scratch();
      await writeSite(archive, { ...pinned, ...more, out });
      const page = readFileSync(join(out, `proposals/${token}.html`), 'utf8');
      return page.includes('not shown to be on the chain');
    };
    expect([await isMarked({}), await isMarked({ checkpoints: [] })]).toEqual([false, true]);
  });

  it('refuses a checkpoint that is no HEIGHT:HASH', async () => {
    await expect(verifyArchive(archive, { ...options, checkpoints: ['12'] })).rejects.toThrow(
      'HEIGHT:HASH',
    );
  });
});

describe('a migration with blocks', async () => {
  const out = scratch();
  await migrateArchive(archive, { ...pinned, out });
  const trusting = { ...options, checkpoints };
  const proving = await proveFromMigration(out, token, { file: 'index.md' }, { jobs: 1 });
  const proof = 'proof' in proving ? proving.proof : undefined;

  it('carries what check needs, but no checkpoint', async () => {
    expect(readJson(out, 'manifest.json').formatVersion).toBe(2);
    const require = ['anchorBlock', 'snapshot', 'output'] as const;
    expect(codesOf(await checkPath(out, { ...trusting, require }))).toEqual([]);
    expect(codesOf(await checkPath(out, { ...pinned, require }))).toEqual([]);
    const { ok, checks } = await checkPath(out, options);
    expect([ok, checks.anchorBlock?.verified, checks.output?.unverifiable]).toEqual([true, 0, 1]);
  });

  it.each([headerFile, 'blocks.txt'])(
    'fails with a changed %s, whatever evidence is pinned',
    async (path) => {
      const copy = copyOf(out);
      alter(
        join(copy, 'evidence', path),
        (text) => `${text.slice(0, 140)}${text[140] === 'a' ? 'b' : 'a'}${text.slice(141)}`,
      );
      reseal(copy);
      for (const pins of [trusting, pinned]) expect((await checkPath(copy, pins)).ok).toBe(false);
    },
  );

  it('fails against --evidence with a header of its own making, which no checkpoint is linked to', async () => {
    const copy = copyOf(out);
    rmSync(join(copy, 'evidence/headers'), { recursive: true });
    // Another height, at which the pinned evidence has no header to compare.
    editLine((words) => words.with(1, `${words[1].slice(0, 256)}01000000${words[1].slice(264)}`))(
      join(copy, 'evidence'),
    );
    reseal(copy);
    expect(errorsOf(await checkPath(copy, pinned))).toContainEqual(
      expect.stringMatching(`^evidence.block .*--evidence has it in block ${first.height}`),
    );
  });

  it('says that only its tickets rest on its own word, once its blocks are verified', async () => {
    const caveat = async (more: object) =>
      (await checkPath(out, more)).statements.find((line) => line.startsWith('Evidence'));
    expect(await caveat(trusting)).toContain('its tickets were mined');
    expect(await caveat(options)).toContain('its transactions were mined');
  });

  it('made without them passes against evidence that has them, and cannot claim them', async () => {
    const plain = scratch();
    await migrateArchive(archive, { ...options, out: plain });
    expect(readJson(plain, 'manifest.json').formatVersion).toBe(1);
    expect(
      codesOf(await checkPath(plain, { ...pinned, require: ['anchorBlock', 'output'] })),
    ).toEqual([]);
    editJson(
      plain,
      'report.json',
      ({ checks }) => (checks.anchorBlock = { verified: 2, failed: 0, unverifiable: 0 }),
    );
    reseal(plain);
    expect(codesOf(await checkPath(plain, pinned))).toEqual(['output.modified']);
  });

  it('gives proofs that name their block, and attest it under a checkpoint', async () => {
    const lineOf = async (more: object) => {
      const { ok, statements } = await checked(proof, { network: 'simnet', ...more });
      return [ok, statements.find((line) => line.startsWith('Block'))];
    };
    const attested = [
      true,
      expect.stringMatching(`${first.height}, ${first.hash}, attests existence as of 2018-`),
    ];
    expect(await lineOf({})).toEqual([
      true,
      expect.stringContaining('no checkpoint vouches for it'),
    ]);
    expect(await lineOf({ checkpoints: [`${first.height}:${first.hash}`] })).toEqual(attested);
    expect(await lineOf({ evidence, checkpoints })).toEqual(attested);
    expect(await lineOf({ checkpoints: [`${first.height}:${'a'.repeat(64)}`] })).toEqual([
      false,
      undefined,
    ]);
  });

  it.each<[string, object, string]>([
    ['an earlier chain time', { chaintimestamp: 1_400_000_000 }, 'anchor.backdated'],
    ['a shorter branch', { block: proof?.block?.slice(0, -65) }, 'evidence.block'],
    ['version 1', { formatVersion: 1 }, 'proof.invalid'],
  ])('gives proofs that fail with %s', async (_, change, code) => {
    expect(codesOf(await checked({ ...proof, ...change }, options))).toEqual([code]);
  });
});
