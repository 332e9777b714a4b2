import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { migrateArchive, verifyArchive } from '../../../src/index.js';
import { LegacyServer } from '../../builder/index.js';
import { checked } from '../../support/migrations.js';
import { copyOf, filesIn, readJson, scratch } from '../../support/folders.js';
import { codesOf, written } from '../../support/scenario.js';
import { buildWorld } from '../../support/forgery/world.js';

const { server, tokens, options } = buildWorld();
const plain = written(server, { git: false }).archive;

describe("a payload that only hashes to the author's root", () => {
  const payloadOf = (archive: string, version: number) => {
    const folder = join(archive, tokens.plan, `${version}/payload`);
    const digest = (name: string) =>
      createHash('sha256')
        .update(fs.readFileSync(join(folder, name)))
        .digest();
    const files = fs
      .readdirSync(folder)
      .map((name) => ({ path: join(folder, name), digest: digest(name) }));
    return { folder, files: files.sort((a, b) => Buffer.compare(a.digest, b.digest)) };
  };

  it.each<[string, (archive: string) => unknown]>([
    [
      'an inner node',
      (archive) => {
        const { folder, files } = payloadOf(archive, 1);
        const node = Buffer.concat(files.map(({ digest }) => digest));
        fs.rmSync(join(folder, 'proposalmetadata.json'));
        fs.writeFileSync(join(folder, 'index.md'), node);
        const general = {
          ...readJson(folder, '../00.metadata.txt'),
          version: 1,
          name: node.toString().split(/\r?\n/)[0],
        };
        fs.writeFileSync(join(folder, '../00.metadata.txt'), JSON.stringify(general));
      },
    ],
    [
      'a repeated leaf',
      (archive) => {
        const { folder, files } = payloadOf(archive, 2);
        fs.copyFileSync(files[2].path, join(folder, 'added.txt'));
      },
    ],
  ])('as %s is an error, in an archive and in a bundle', async (_, forge) => {
    const [archive, out] = [copyOf(plain), scratch()];
    forge(archive);
    const { report } = await migrateArchive(archive, { ...options, allowErrors: true, out });
    expect([codesOf(report), report.checks.merkle.failed]).toEqual([['merkle.ambiguous'], 1]);
    const bundles = filesIn(out).filter(
      (path) => path.startsWith(tokens.plan.slice(0, 16)) && /-v\d\.json$/.test(path),
    );
    const results = await Promise.all(bundles.map((path) => checked(readJson(out, path), options)));
    expect(results.flatMap((result) => codesOf(result))).toEqual(['merkle.ambiguous']);
  });

  it('is not suspected of 64 bytes of text', async () => {
    const honest = new LegacyServer();
    honest.propose({ name: 'Plan', text: 'x'.repeat(59), author: honest.user('alice') });
    expect(codesOf(await verifyArchive(written(honest, { git: false }).archive, options))).toEqual(
      [],
    );
  });
});
