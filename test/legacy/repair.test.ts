/** Forms that the real archives cannot show, and the line between a repair and an alteration. */
import { readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { migrateArchive, verifyArchive } from '../../src/index.js';
import { readPublicKey } from '../../src/io/key-files.js';
import { alter, filesIn, readJson, scratch } from '../support/folders.js';
import { codesOf } from '../support/scenario.js';
import { put, smallArchive } from '../support/archives.js';

const crlf = (text: string) => text.replaceAll('\n', '\r\n');

describe.each([true, false])('a repair, with git: %s', (git) => {
  async function recordOf({ archive, options, token }: ReturnType<typeof smallArchive>) {
    const out = join(scratch(), 'out');
    const { report } = await migrateArchive(archive, { ...options, out });
    const short = token.slice(0, 16);
    const record = report.ok && readJson(out, short, `${short}-v1.json`);
    return { record, codes: [...codesOf(report), ...codesOf(report, 'warning')] };
  }

  it('composes a decomposed name', async () => {
    const built = smallArchive({ git, attachments: { 'résumé.txt': 'text' } });
    const { record } = await recordOf(built);
    const folder = join(built.archive, built.token, '1/payload');
    renameSync(join(folder, 'résumé.txt'), join(folder, 'résumé.txt'.normalize('NFD')));
    expect(await recordOf(built)).toEqual({ record, codes: ['copy.repaired'] });
  });

  it('keeps the CRLF and the mark that an author signed, beside files that gained them', async () => {
    const built = smallArchive({ git, attachments: { 'dos.txt': '\ufeffa\r\nb\r\n' } });
    const { record, codes } = await recordOf(built);
    expect(codes).toEqual([]);
    alter(join(built.archive, built.paths.index), crlf);
    expect(await recordOf(built)).toEqual({ record, codes: ['copy.repaired'] });
  });

  it('restores many text files at once', async () => {
    const names = Array.from({ length: 12 }, (_, i) => [`${i}.txt`, `line\n${i}\n`]);
    const built = smallArchive({ git, attachments: Object.fromEntries(names) });
    const { record } = await recordOf(built);
    const folder = join(built.archive, built.token, '1/payload');
    for (const name of filesIn(folder))
      if (!name.endsWith('.json')) alter(join(folder, name), crlf);
    expect(await recordOf(built)).toEqual({ record, codes: ['copy.repaired'] });
  });

  it('does not hide an alteration that comes with it', async () => {
    const { archive, options, paths } = smallArchive({ git });
    alter(join(archive, paths.index), (text) => crlf(text.replace('One', 'Won')));
    alter(join(archive, paths.comments), (text) => crlf(text.replace('First', 'Worst')));
    expect(codesOf(await verifyArchive(archive, options))).toEqual(
      expect.arrayContaining(['comment.signature', 'merkle.mismatch']),
    );
  });
});

it('does not take files deleted from a checkout for a clone without one', async () => {
  const { archive, options, token, other } = smallArchive();
  for (const name of [token, other]) rmSync(join(archive, name), { recursive: true });
  expect(codesOf(await verifyArchive(archive, options))).toContain('history.missing');
});

describe('what users type and save', () => {
  const { archive, options, token, identity, server } = smallArchive({ git: false });
  const key = server.identity.publicKey;

  it('may be upper-case hex', async () => {
    const typed = { serverKey: key.toUpperCase(), tokens: [token.toUpperCase()] };
    const report = await verifyArchive(archive, { ...options, ...typed });
    expect([report.ok, report.source.serverKey, report.counts.proposals]).toEqual([true, key, 1]);
  });

  it('may be UTF-8 or UTF-16, with or without a mark, with any line ends', () => {
    const path = join(scratch(), 'key');
    const texts = [`${key}\n`, JSON.stringify(JSON.parse(readFileSync(identity, 'utf8')), null, 1)];
    for (const text of texts.flatMap((t) => [t, crlf(t), t.replaceAll('\n', '\r')])) {
      for (const form of [text, `\ufeff${text}`]) {
        const wide = () => Buffer.from(form, 'utf16le');
        for (const bytes of [Buffer.from(form), wide(), wide().swap16()]) {
          put(path, bytes);
          expect(readPublicKey(path)).toBe(key);
        }
      }
    }
  });
});
