/** After a restore with politeiaimport, the old server gave out its comment ids again. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { proveFromMigration } from '../../src/commands/prove/prove.js';
import { checkPath, migrateArchive, verifyArchive } from '../../src/index.js';
import { CENSORED_TEXT, LegacyServer } from '../builder/index.js';
import { convert, expectImportable } from '../commands/convert/setup.js';
import { exported, filesHolding, linesOf, reported } from '../support/exports.js';
import { readJson, scratch } from '../support/folders.js';
import { checked, serve, verifiedIn } from '../support/migrations.js';
import { codesOf, written } from '../support/scenario.js';

const server = new LegacyServer();
const [alice, bob] = [server.user('alice'), server.user('bob')];
const token = server.propose({ name: 'A plan', author: alice });
for (const [author, when] of [
  [alice, 'Before'],
  [bob, 'After'],
] as const) {
  server.proposal(token).comments = 0;
  server.comment(token, author, `${when}: ${CENSORED_TEXT}`);
  server.comment(token, author, `${when} the restore`);
  server.hour();
}
server.censor(token, '1', 'Spam');
server.authorize(token);
server.startVote(token, { eligible: server.buyTickets(1) });
server.hour();
const source = written(server);
const { archive, evidence, options } = source;
const out = join(scratch(), 'out');
const migration = await migrateArchive(archive, { ...options, evidence, out });
const KEPT = ['Before the restore', 'After the restore'];

describe('a comment id that was given out twice', () => {
  it('is a warning where history vouches for it, and otherwise an error', async () => {
    for (const result of [migration.report, await checkPath(out, options)]) {
      expect([codesOf(result), codesOf(result, 'warning')]).toEqual([[], ['comment.reusedId']]);
    }
    const copy = written(server, { git: false });
    expect(codesOf(await verifyArchive(copy.archive, options))).toEqual(['comment.sequence']);
  });

  it('keeps both comments in an export and a site, and hides both censored texts', async () => {
    const tables = await exported(source, { format: ['json', 'jsonl'] });
    expect(linesOf(tables.out, 'comments').map(({ text }) => text)).toEqual([
      null,
      KEPT[0],
      null,
      KEPT[1],
    ]);
    const site = await reported(source);
    const page = readFileSync(join(site.out, 'proposals', `${token}.html`), 'utf8');
    expect(new Set(page.match(/id="comment-\w+"/g)).size).toBe(4);
    for (const folder of [out, tables.out, site.out]) {
      expect(filesHolding(folder, CENSORED_TEXT)).toEqual([]);
      for (const text of KEPT) expect(filesHolding(folder, text)).not.toEqual([]);
    }
  });

  it.each([true, false])('is not declared to be a key of the table (history: %s)', async (git) => {
    const tables = await exported(written(server, { git }), {
      format: 'csv',
      tables: ['proposals', 'comments'],
      allowErrors: true,
    });
    const { resources } = readJson(tables.out, 'datapackage.json');
    expect(resources.map(({ schema }) => schema.primaryKey)).toEqual([['token'], undefined]);
  });

  it('gives the importer both, the later under a new id', async () => {
    const { read, warnings } = await convert(archive, { ...options, evidence });
    const { CommentAdds, CommentDels } = read(token);
    expect(CommentAdds.map(({ commentid, comment }) => [commentid, comment])).toEqual([
      [1, ''],
      [2, KEPT[0]],
      [3, ''],
      [4, KEPT[1]],
    ]);
    expect(CommentDels.map(({ commentid }) => commentid)).toEqual([1, 3]);
    expect(warnings(token)).toContain('so it gets the id 4');
    expectImportable(read, token);
  });

  it('serves and proves both', async () => {
    const { comments } = await (await serve(out)).read('comments', 'getall', token);
    expect(comments.map(({ comment }) => comment)).toEqual(['', '', ...KEPT]);
    const proving = await proveFromMigration(out, token, { comment: 2 }, { jobs: 1 });
    const result = await checked('proof' in proving && proving.proof, options);
    expect([result.ok, verifiedIn(result).comment]).toEqual([true, 2]);
    expect(result.statements.filter((line) => line.startsWith('Text'))).toEqual(
      KEPT.map((text) => `Text         "${text}"`),
    );
  });
});
