/** A pin is the root of trust: nothing in the input adds to it, and no damage slips past it. */
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { checkPath, migrateArchive, verifyArchive } from '../../../src/index.js';
import { proveFromMigration } from '../../../src/commands/prove/prove.js';
import { git, LegacyServer } from '../../builder/index.js';
import { run } from '../../support/run.js';
import { checked } from '../../support/migrations.js';
import { alter, copyOf, readJson, scratch } from '../../support/folders.js';
import { codesOf, written } from '../../support/scenario.js';
import { editJson, objectPath } from '../../support/forgery/copy-alterations.js';
import { buildWorld } from '../../support/forgery/world.js';

const { server, tokens, options, flags, evidence, ...world } = buildWorld();
const pinned = { ...options, expectCommit: server.repository.head };
const ballot = server.journalPath(tokens.plan, 'ballot');

function without(...revisions: string[]): string {
  const archive = copyOf(world.archive);
  const ids = git(archive, 'rev-parse', ...revisions)
    .trim()
    .split('\n');
  for (const id of ids) rmSync(objectPath(archive, id));
  return archive;
}

describe('--expect-commit', () => {
  it('fails where a missing tree hides dropped votes, in migrate and then in check', async () => {
    const archive = without(`HEAD:${tokens.winner}/1/plugins`, `HEAD:${tokens.loser}/1/plugins`);
    alter(join(archive, server.journalPath(tokens.loser, 'ballot')), (text) =>
      text.replace(/^.*"votebit":"1".*\n/gm, ''),
    );
    const [out, unpinned] = [scratch(), scratch()];
    const { report, leftOut } = await migrateArchive(archive, { ...pinned, out });
    expect(codesOf(report)).toEqual(['history.unpinned']);
    expect(leftOut.map(({ token }) => token)).toEqual([tokens.winner, tokens.loser].sort());

    const lenient = await migrateArchive(archive, { ...options, out: unpinned });
    expect(codesOf(lenient.report, 'warning')).toEqual(['copy.incompleteHistory']);
    expect(codesOf(await checkPath(unpinned, options))).toEqual([]);
    expect(codesOf(await checkPath(unpinned, pinned))).toContain('history.unpinned');
  });

  it("fails without the anchors' tree", async () => {
    expect(codesOf(await verifyArchive(without('HEAD:anchors'), pinned))).toEqual([
      'history.unpinned',
    ]);
  });

  it('fails for a proposal that a sparse clone lacks', async () => {
    const archive = without(`HEAD:${ballot}`);
    git(archive, 'config', 'core.sparseCheckout', 'true');
    rmSync(join(archive, ballot));
    expect(codesOf(await verifyArchive(archive, options))).toEqual([]);
    expect(codesOf(await verifyArchive(archive, pinned))).toEqual(['history.unpinned']);
  });

  it("passes without an old commit, since every file is still HEAD's", async () => {
    expect(codesOf(await verifyArchive(without('HEAD~5'), pinned))).toEqual([]);
  });
});

describe('--evidence', () => {
  const short = tokens.plan.slice(0, 16);

  async function proofFrom(seed: string, text: string) {
    const forger = new LegacyServer({ seed });
    forger.publish(
      forger.submit({ name: 'Plan', text, author: forger.user('alice') }, tokens.plan),
    );
    forger.hour();
    const [made, out] = [written(forger), scratch()];
    await migrateArchive(made.archive, { ...made.options, evidence: made.evidence, out });
    const proving = await proveFromMigration(out, tokens.plan, { file: 'index.md' }, { jobs: 1 });
    return { ...made, out, proof: 'proof' in proving ? proving.proof : undefined };
  }

  it('is not added to by the transaction that a proof carries', async () => {
    const forged = await proofFrom('forger', 'Pay 10000 DCR.');
    const result = await checked(forged.proof, { ...options, evidence });
    expect(codesOf(result)).toEqual(['evidence.mismatch']);
    expect(result.checks.anchorTransaction?.verified).toBe(0);
    const bundle = {
      recordmetadata: readJson(forged.out, short, `${short}-v1-timestamps.json`).recordmetadata,
    };
    expect(codesOf(await checked(bundle, { ...options, evidence }))).toEqual(['evidence.mismatch']);
    const own = await checked(forged.proof, { network: 'simnet', evidence: forged.evidence });
    expect([own.ok, own.checks.anchorTransaction?.verified]).toEqual([true, 1]);
  });

  it('is missed in words, as are a network and a key that nothing in a proof shows', async () => {
    const { proof } = await proofFrom('forger', 'Pay 10000 DCR.');
    const { statements } = await checked({ ...proof, network: 'mainnet' }, {});
    expect(statements.join('\n')).toMatch(
      /supplied by the input itself[^]*mainnet, as the proof says/,
    );
    expect(statements).toContain('Server key   none was used');
  });

  it('says when a folder leaves out users that it knows', async () => {
    const out = scratch();
    await migrateArchive(world.archive, { ...options, out });
    expect((await checkPath(out, { ...options, evidence })).statements.join()).toContain(
      '2 keys that --evidence knows',
    );
  });

  it("holds a folder's users to the pinned ones", async () => {
    const [renamed, out] = [copyOf(evidence), scratch()];
    editJson(
      renamed,
      'users.json',
      (users) => (users[server.user('bob').publicKey].username = 'satoshi'),
    );
    await migrateArchive(world.archive, { ...options, evidence: renamed, out });
    expect((await checkPath(out, options)).statements.join()).toContain('supplied by the input');
    expect(codesOf(await checkPath(out, { ...options, evidence }))).toEqual(['evidence.mismatch']);
  });
});

describe('--token', () => {
  it('finds a covering anchor that a later commit backdated', async () => {
    const forged = buildWorld().server;
    const [proof, trail] = [`anchors/${forged.anchors[0].root}`, 'anchor_audit_trail.txt'];
    const time = String(JSON.parse(forged.read(proof)).chaintimestamp);
    forged.commit('Update', {
      [proof]: forged.read(proof).replace(time, '1400000000'),
      [trail]: forged.read(trail).replaceAll(`${time}:`, '1400000000:'),
    });
    const report = await verifyArchive(written(forged).archive, {
      ...options,
      tokens: [tokens.plan],
    });
    expect(codesOf(report)).toEqual(['history.fileChanged']);
    expect(codesOf(report, 'note')).toContain('copy.selection');
  });
});

describe('a baseline', () => {
  it.each<[string, (archive: string) => unknown]>([
    [
      'a missing tree',
      (archive) =>
        rmSync(objectPath(archive, git(archive, 'rev-parse', `HEAD:${tokens.plan}`).trim())),
    ],
    ['unreadable history', (archive) => rmSync(objectPath(archive, server.repository.head))],
    [
      'a damaged tree',
      (archive) =>
        alter(
          objectPath(archive, git(archive, 'rev-parse', `HEAD:${tokens.plan}`).trim()),
          () => 'x',
        ),
    ],
  ])('does not accept %s, behind which votes could be dropped', async (_, damage) => {
    const [archive, baseline] = [copyOf(world.archive), join(scratch(), 'baseline.json')];
    damage(archive);
    await run(['verify', archive, ...flags, '--write-baseline', baseline]);
    alter(join(archive, ballot), (text) => text.replace(/^.*\n/, ''));
    expect(
      (await run(['verify', archive, ...flags, '--strict', '--baseline', baseline])).code,
    ).toBe(1);
  });

  it('does not accept a wider gap in the comments for the one that it knows', async () => {
    const { archive } = written(server, { git: false });
    const [journal, baseline] = [
      join(archive, server.journalPath(tokens.plan, 'comments')),
      join(scratch(), 'b.json'),
    ];
    const keep = (lines: number[]) => (text: string) =>
      lines.map((i) => text.split(/(?<=\n)/)[i]).join('');
    const restore = alter(journal, keep([0, 1, 5]));
    await run(['verify', archive, ...flags, '--write-baseline', baseline]);
    const again = () => run(['verify', archive, ...flags, '--baseline', baseline]);
    expect((await again()).code).toBe(0);
    restore();
    // An unparsable line would be a finding of its own, so a like keeps the line numbers.
    alter(journal, keep([0, 3, 5]));
    expect((await again()).stdout).toMatch(
      /^error comment\.sequence.*\n.*follows no comment 2 to 3/m,
    );
  });
});
