/** Which anchor dates a file, where a forger has appended one of their own. */
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { proveFromMigration } from '../../src/commands/prove/prove.js';
import { checkPath, exportArchive, migrateArchive, verifyArchive } from '../../src/index.js';
import { Chain, LegacyServer } from '../builder/index.js';
import { alter, copyOf, readJson, scratch } from '../support/folders.js';
import { codesOf, written } from '../support/scenario.js';

/** The made-up anchor claims to be `seconds` older than the real one, which the evidence proves. */
function forged(seconds: number) {
  const chain = new Chain();
  const server = new LegacyServer({ chain });
  const token = server.propose({ name: 'Plan', author: server.user('alice') });
  server.hour({ confirm: false });
  const real = server.confirm();
  chain.settle(5);
  const { evidence } = written(server, { git: false });
  server.commit('Update README', { 'README.md': 'x\n' });
  const madeUp = server.confirm(server.anchor(), 3, { chainTime: real.chainTime - seconds });
  const { archive, options, evidence: evidenceOfBoth } = written(server);
  const proven = { ...options, evidence, checkpoints: [chain.checkpoint] };
  return { server, token, real, madeUp, archive, options, proven, evidenceOfBoth };
}

async function exportedTime(archive: string, options: object): Promise<number> {
  const out = scratch();
  await exportArchive(archive, { ...options, format: 'jsonl', out });
  return Date.parse(readJson(out, 'versions.jsonl').anchored_at) / 1000;
}

describe('an anchor dated well before an earlier confirmation', () => {
  const { server, token, real, archive, options, proven } = forged(5 * 3600);

  it('is an error, with evidence, in a selection and without history', async () => {
    const reports = [
      await verifyArchive(archive, proven),
      await verifyArchive(archive, { ...options, tokens: [token] }),
      await verifyArchive(written(server, { git: false }).archive, options),
    ];
    for (const report of reports) expect(codesOf(report)).toEqual(['anchor.outOfOrder']);
  });

  it('dates nothing', async () => {
    expect(await exportedTime(archive, { ...options, allowErrors: true })).toBe(real.chainTime);
  });

  it('is no error if both were made before either was confirmed', async () => {
    const delayed = new LegacyServer();
    delayed.propose({ name: 'Plan', author: delayed.user('alice') });
    const [first, chainTime] = [delayed.anchor(), delayed.now + 600];
    delayed.wait(24 * 3600);
    delayed.commit('Update README', { 'README.md': 'x\n' });
    delayed.hour();
    delayed.confirm(first, 3, { chainTime });
    expect(codesOf(await verifyArchive(written(delayed).archive, options))).toEqual([]);
  });
});

describe('a stated anchor that is a little earlier than a verified one', async () => {
  const { token, real, madeUp, archive, options, proven, evidenceOfBoth } = forged(600);
  const [ranked, unranked] = [scratch(), scratch()];
  await migrateArchive(archive, { ...proven, out: ranked });
  await migrateArchive(archive, { ...options, out: unranked });
  const short = token.slice(0, 16);
  const stamps = (out: string) =>
    JSON.stringify(readJson(out, short, `${short}-v1-timestamps.json`));

  it('is exported only where no evidence proves the other', async () => {
    expect(await exportedTime(archive, options)).toBe(madeUp.chainTime);
    expect(await exportedTime(archive, proven)).toBe(real.chainTime);
    expect(await exportedTime(ranked, options)).toBe(real.chainTime);
    expect(await exportedTime(unranked, proven)).toBe(real.chainTime);
  });

  it('is in no timestamp of a migration with that evidence', () => {
    expect(stamps(ranked)).toContain(real.transaction.txid);
    expect(stamps(ranked)).not.toContain(madeUp.transaction.txid);
    expect(Object.keys(readJson(ranked, 'manifest.json').anchorRanks)).toHaveLength(1);
    expect(stamps(unranked)).toContain(madeUp.transaction.txid);
    expect(readJson(unranked, 'manifest.json').anchorRanks).toBeUndefined();
  });

  it('leaves the folder valid under no, the same and other evidence', async () => {
    for (const pins of [options, proven, { ...options, evidence: evidenceOfBoth }]) {
      expect(codesOf(await checkPath(ranked, pins))).toEqual([]);
    }
  });

  it('is pointed out in a folder that was migrated without the evidence', async () => {
    const result = await checkPath(unranked, proven);
    expect(codesOf(result)).toEqual([]);
    expect(codesOf(result, 'note')).toContain('evidence.outranked');
    expect(codesOf(await checkPath(ranked, proven), 'note')).not.toContain('evidence.outranked');
  });

  it("fails a folder whose manifest's ranks were changed", async () => {
    const copy = copyOf(ranked);
    const manifest = readJson(copy, 'manifest.json');
    const [root] = Object.keys(manifest.anchorRanks);
    alter(join(copy, 'manifest.json'), (text) =>
      text.replace(`"${root}": `, `"${'0'.repeat(64)}": `),
    );
    expect(codesOf(await checkPath(copy, proven))).not.toEqual([]);
  });

  it('is not what a proof rests on', async () => {
    const proofOf = async (out: string, evidence?: string) =>
      JSON.stringify(
        await proveFromMigration(out, token, { file: 'index.md' }, { evidence, jobs: 1 }),
      );
    expect(await proofOf(unranked)).toContain(madeUp.transaction.txid);
    for (const proof of [await proofOf(ranked), await proofOf(unranked, proven.evidence)]) {
      expect(proof).toContain(real.transaction.txid);
      expect(proof).not.toContain(madeUp.transaction.txid);
    }
  });
});
