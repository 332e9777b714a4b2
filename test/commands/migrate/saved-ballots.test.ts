import { rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { migrateArchive } from '../../../src/index.js';
import { alter, copyOf, filesIn, hashesOf, scratch } from '../../support/folders.js';
import { codesOf, standardArchive, written } from '../../support/scenario.js';

const { archive, options, tokens, truth, server, voters } = standardArchive();
const withBallots = Object.values(truth.proposals).filter(({ vote }) => vote?.ballotLines);
const fileOf = (out: string, token: string, part: string) =>
  join(out, token.slice(0, 16), `${token.slice(0, 16)}-${part}.json`);

describe('migrating again', async () => {
  const first = join(scratch(), 'out');
  await migrateArchive(archive, { ...options, out: first });
  const clean = hashesOf(first);
  const again = async (out: string, more = {}, from = archive) =>
    migrateArchive(from, { ...options, out, ...more });

  it('touches no file, and verifies no ballot again', async () => {
    const identities = () =>
      filesIn(first)
        .map((path) => statSync(join(first, path)))
        .map(({ ino, mtimeMs }) => [ino, mtimeMs]);
    const before = identities();
    const { written, unchanged, resumed } = await again(first);
    expect([written.length, unchanged.length, resumed.length]).toEqual([
      0,
      truth.counts.proposals,
      withBallots.length,
    ]);
    expect(identities()).toEqual(before);
  });

  it('redoes just the proposals whose output is damaged or gone', async () => {
    const out = copyOf(first);
    alter(fileOf(out, tokens.quiet, 'v1'), (text) => text.replace('"status":2', '"status":4'));
    alter(fileOf(out, tokens.edited, 'signers'), (text) =>
      text.replace(/"keyHashes":"..../, '"keyHashes":"AAAA'),
    );
    rmSync(fileOf(out, tokens.discussed, 'comments'));
    const { written, resumed } = await again(out);
    expect(written).toEqual([tokens.quiet, tokens.edited, tokens.discussed].sort());
    expect(resumed).not.toContain(tokens.edited);
    expect(hashesOf(out)).toEqual(clean);
  });

  it('redoes what another option changes', async () => {
    expect((await again(copyOf(first), { includeCensored: true })).written).toEqual([
      tokens.discussed,
    ]);
  });

  it('does not take receipts as checked from a run that had another key or none', async () => {
    const out = join(scratch(), 'out');
    await again(out, { serverKey: undefined });
    expect((await again(out)).resumed).toEqual([]);
    const wrong = await again(out, { serverKey: server.admin.publicKey }).catch((error) => error);
    expect([codesOf(wrong.report), wrong.report.checks.receipt.verified]).toEqual([
      ['receipt.wrongKey'],
      0,
    ]);
  });

  it('redoes everything under --overwrite', async () => {
    const out = copyOf(first);
    const { written, resumed } = await again(out, { overwrite: true });
    expect([written.length, resumed]).toEqual([truth.counts.proposals, []]);
    expect(hashesOf(out)).toEqual(clean);
  });

  it('keeps the ballots of a run that failed before it wrote anything', async () => {
    const out = join(scratch(), 'out');
    const onProgress = ({ done }) => {
      if (done >= 20) throw new Error('interrupted');
    };
    await expect(again(out, { onProgress })).rejects.toThrow('interrupted');
    expect((await again(out)).resumed.length).toBeGreaterThan(0);
    expect(hashesOf(out)).toEqual(clean);
  });

  it('verifies a ballot that has grown', async () => {
    server.vote(tokens.belowQuorum, voters[10], 'no');
    server.flush();
    const { written: redone, resumed } = await again(copyOf(first), {}, written(server).archive);
    expect(redone).toEqual([tokens.belowQuorum]);
    expect(resumed).toHaveLength(withBallots.length - 1);
  });
});
