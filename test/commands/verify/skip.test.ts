import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { writeSite } from '../../../src/commands/report/write-site.js';
import { migrateArchive, openArchive, verifyArchive, type Report } from '../../../src/index.js';
import { alter, copyOf, scratch } from '../../support/folders.js';
import { buildWorld } from '../../support/forgery/world.js';
import { cloneReal, describeRealData } from '../../support/real-data.js';
import { run } from '../../support/run.js';
import { codesOf } from '../../support/scenario.js';

const { archive, evidence, options, flags, tokens } = buildWorld();
const skip = ['receipt', 'voteSigner'] as const;

function expectOnlySkipped(report: Report, full: Report, names: readonly (typeof skip)[number][]) {
  const skipped = names.map((name) => {
    const all = full.checks[name].verified + full.checks[name].unverifiable;
    expect(all).toBeGreaterThan(0);
    return [
      name,
      expect.objectContaining({ verified: 0, unverifiable: all, reasons: { skipped: all } }),
    ];
  });
  expect(report.checks).toEqual({ ...full.checks, ...Object.fromEntries(skipped) });
  expect(report.counts).toEqual(full.counts);
}

describe('--skip', async () => {
  const full = await verifyArchive(archive, { ...options, evidence });

  it.each([[['receipt']], [['voteSigner']], [skip]] as const)(
    '%j counts as not checked, and all else runs',
    async (names) => {
      expectOnlySkipped(
        await verifyArchive(archive, { ...options, evidence, skip: names }),
        full,
        names,
      );
    },
  );

  it('leaves null what only those checks give', async () => {
    const opened = await openArchive(archive, {
      ...options,
      evidence,
      skip,
      tokens: [tokens.plan],
    });
    const votes = [];
    for await (const proposal of opened.proposals()) votes.push(...proposal.votes());
    await opened.close();
    expect(votes.length).toBeGreaterThan(0);
    for (const vote of votes) {
      expect(vote).toMatchObject({
        address: null,
        corroborated: null,
        signer_check: 'unverifiable',
        receipt_check: 'unverifiable',
        eligibility_check: 'verified',
      });
    }
  });

  it('is named in the summary and on the site', async () => {
    const { code, stdout } = await run(['verify', archive, ...flags, '--skip', skip.join()]);
    expect(code).toBe(0);
    expect(stdout.replace(/\s+/g, ' ')).toMatch(/Skipped .*receipt.*voteSigner.*skipped by choice/);
    const out = scratch();
    await writeSite(archive, { ...options, skip, out });
    for (const page of ['index.html', `proposals/${tokens.plan}.html`]) {
      expect(readFileSync(join(out, page), 'utf8')).toContain('skipped by choice');
    }
  });

  it('still finds what the other checks find, also under a pinned commit', async () => {
    const copy = copyOf(archive);
    alter(join(copy, tokens.plan, '2/plugins/decred/comments.journal'), (text) =>
      text.replace('Not worth', 'Well worth'),
    );
    expect(codesOf(await verifyArchive(copy, { ...options, skip }))).toEqual(
      codesOf(await verifyArchive(copy, options)),
    );
    expect((await verifyArchive(copy, { ...options, skip })).ok).toBe(false);
  });

  it.each([
    [['verify', '--skip', 'merkle'], 'takes receipt and voteSigner, not "merkle"'],
    [['verify', '--skip', 'receipt', '--require', 'receipt'], 'contradicts --require receipt'],
    [['migrate', '--skip', 'receipt', '--out', scratch()], 'the lasting copy'],
    [['convert', '--skip', 'voteSigner', '--legacydir', scratch()], 'the importer trusts'],
  ])('is refused in %j', async (args, cause) => {
    const { code, stderr } = await run([...args, archive, ...flags]);
    expect([code, stderr]).toEqual([2, expect.stringContaining(cause)]);
  });

  it('is refused for a migrated folder', async () => {
    const out = scratch();
    await migrateArchive(archive, { ...options, out });
    await expect(verifyArchive(out, { ...options, skip })).rejects.toThrow('takes every check');
  });
});

describeRealData('the Hcash archive', () => {
  it('has the same counts and findings without the two checks', async () => {
    const [clone, real] = [
      cloneReal('hcash-testnet'),
      { network: 'hcash-testnet', jobs: 1 } as const,
    ];
    const [report, full] = [
      await verifyArchive(clone, { ...real, skip }),
      await verifyArchive(clone, real),
    ];
    expectOnlySkipped(report, full, skip);
    expect(report.findings).toEqual(full.findings);
  });
});
