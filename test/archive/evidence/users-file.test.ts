import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readUsersFile } from '../../../src/archive/evidence/users-file.js';
import { idOfName } from '../../../src/governance/users.js';
import { checkPath, migrateArchive } from '../../../src/index.js';
import { LegacyServer } from '../../builder/index.js';
import { exported, filesHolding, linesOf } from '../../support/exports.js';
import { readJson, scratch } from '../../support/folders.js';
import { run as runCommand } from '../../support/run.js';
import { politeiawww, serve } from '../../support/services.js';
import { newFolder, setupOf, smallArchive } from '../../commands/lookup/setup.js';

const [K1, K2] = ['a1'.repeat(32), 'b2'.repeat(32)];
const [U1, U2] = ['0f8fad5b-d9cb-469f-a165-70867728950e', '7c9e6679-7425-40de-944b-e07fc1f90ae7'];

function fileOf(content: string | Buffer): string {
  const path = join(scratch(), 'users');
  writeFileSync(path, content);
  return path;
}

const read = (content: string | Buffer) => Object.fromEntries(readUsersFile(fileOf(content)));
const CSV = `publickey,userid,username\n${K1},${U1},zoë\n${K2},${U2},\n`;
const row = (public_key: string, user_id: string, username: string | null) =>
  JSON.stringify({ id: 7, public_key, user_id, username });

it.each<[string, string | Buffer]>([
  ['CSV', CSV],
  ['a BOM and CRLF', `\ufeff${CSV.replaceAll('\n', '\r\n')}`],
  ['UTF-16 with tabs', Buffer.from(`\ufeff${CSV.replaceAll(',', '\t')}`, 'utf16le')],
  ["Excel's semicolons", `sep=;\n${CSV.replaceAll(',', ';')};;\n`],
  ['a title and empty rows', `Users, as of May\n,,\n${CSV}\n\n`],
  ['two exports joined', CSV + CSV],
  ['quotes and spaces', `"Name" , "User ID", "Public Key"\n"zoë" , "${U1}", "${K1}"\n,${U2},${K2}`],
  [
    'capitals and braces',
    `key,id,name\n${K1.toUpperCase()},{${U1}},zoë\n${K2},${U2.replaceAll('-', '')}`,
  ],
  [
    "mysql's table",
    `+--+--+\n| id | user_id | public_key | username |\n+--+--+\n| 1 | ${U1} | ${K1} | zoë |\n| 2 | ${U2} | ${K2} | NULL |\n+--+--+\n2 rows in set (0.00 sec)\n`,
  ],
  [
    "psql's table",
    ` public_key | user_id | username\n---+---+---\n \\x${K1} | ${U1} | zoë\n \\x${K2} | ${U2} |\n(2 rows)\n`,
  ],
  ['ids under an unknown heading', CSV.replace('userid', 'account')],
  ['a JSON list', `[${row(K1, U1, 'zoë')},${row(K2, U2, null)}]`],
  ['a wrapped list', `{"total":2,"rows":[${row(K1, U1, 'zoë')},${row(K2, U2, null)}]}`],
  ['JSON Lines', `${row(K1, U1, 'zoë')}\n${row(K2, U2, '')}\n`],
  ['a map by key', JSON.stringify({ [K1]: { id: U1, username: 'zoë' }, [K2]: U2 })],
])('reads %s', (_, content) => {
  expect(read(content)).toEqual({ [K1]: { id: U1, username: 'zoë' }, [K2]: { id: U2 } });
});

it('needs no header where the columns are plain', () => {
  expect(read(`${U1}\t1600000000\t${K1}\n${U2}\t0\t${K2}`)).toEqual({
    [K1]: { id: U1 },
    [K2]: { id: U2 },
  });
});

it.each<[string | Buffer, RegExp]>([
  ['', /holds no row/],
  ['publickey,userid\n', /holds no row/],
  [`${CSV}1.23E+63,${U1},x\n`, /:4: the public key "1.23E\+63" is not 64 hex digits/],
  [`${CSV}oops,NULL\n`, /:4: the public key "oops"/],
  [`${CSV}${K1},17\n`, /:4: the user id "17" is not a UUID/],
  [`${CSV}${K1},${U2}\n`, /:4: the key (a1)+ has the id 7c9e.* here, and 0f8f.* above/],
  [
    `key,name\n${K1},ann\n${K1},bo\n`,
    /:3: the key (a1)+ has the username "bo" here, and "ann" above/,
  ],
  [`${CSV}${K1},,bo\n`, /:4: .* the username "bo" here, and "zoë" above/],
  [`id,key,name\n7,${K1},ann\n`, /:2: the user id "7" is not a UUID; to go by the usernames/],
  [`${K1},ann\n`, /:1: .* userid or username, in a header/],
  [`key,name\n${K1},NA\n`, /holds no row/],
  [`${K1},${U1},${U2}\n`, /:1: expected one public key and one user id/],
  [`${K1.slice(1)},${U1}\n${K2},${U2}\n`, /:1: the public key/],
  [`${CSV}"${K1},${U1}\n`, /nor valid CSV/],
  [`key,id,name\n${K1},${U1},"zoë\n${K2},${U2},bo"\n`, /:3: the username .* holds a line break/],
  [`[${row(K1, U1, '')},{"key":"${K2}"}]`, /entry 2: the user id "" is not a UUID/],
  [`[${row(K1, U1, '')},\n{`, /users:2: /],
  [Buffer.from(CSV, 'latin1'), /save it as UTF-8/],
])('refuses %#, with the place and the cause', (content, message) => {
  expect(() => read(content)).toThrow(message);
});

it("gives the evidence only the archive's keys, and corrects what it held", async () => {
  const { run, users } = smallArchive();
  const evidence = newFolder();
  const everyone = fileOf(JSON.stringify({ ...users, [K1]: U1 }));
  expect((await run({ evidence, users: everyone })).users).toMatchObject({ added: 3, missing: 0 });
  expect(readJson(evidence, 'users.json')).toEqual(users);

  const [changed = '', same = ''] = Object.keys(users);
  const correction = fileOf(`${changed},${U2}\n${same},${users[same]!.id}\n`);
  expect((await run({ evidence, users: correction })).replacedUsers).toBe(1);
  expect(readJson(evidence, 'users.json')).toEqual({ ...users, [changed]: { id: U2 } });
});

describe('usernames without ids', () => {
  const ann = { id: idOfName('ann'), username: 'ann' };

  it.each([
    ['CSV', `pubkey,username\n${K1},ann\n${K2},ann\n`],
    [
      "R's table of comments",
      `"comment","publickey","username"\n"a,\nb","${K1}","ann"\n"c","${K2}",NA\n"d","${K2}","ann"\n`,
    ],
    ['an empty id column', `key,id,name\n${K1},,ann\n${K2},NULL,ann\n`],
    ['JSON', JSON.stringify([K1, K2].map((publickey) => ({ publickey, username: 'ann' })))],
  ])('are read from %s', (_, content) => {
    expect(read(content)).toEqual({ [K1]: ann, [K2]: ann });
  });

  /** Alice likes a comment with one key, and takes that back with another. */
  function twoKeys() {
    const server = new LegacyServer();
    const keys = [server.user('alice'), server.user('alice', 2)] as const;
    const token = server.propose({ name: 'A plan', author: keys[0] });
    const comment = server.comment(token, server.user('bob'), 'Why?');
    for (const key of keys) server.like(token, key, comment);
    server.hour();
    const [first, second] = keys.map(({ publicKey }) => publicKey) as [string, string];
    const names = fileOf(`publickey,username\n${first},alice\n${second},Alice\n`);
    return { ...setupOf(server), first, second, names };
  }
  const built = twoKeys();
  const { run, first, second, names } = built;

  it('make one participant with a derived id, and a migration that passes check', async () => {
    const evidence = newFolder();
    await run({ evidence, users: names });
    const tables = (await exported(built, { format: 'jsonl', evidence })).out;
    expect(linesOf(tables, 'participants').filter(({ username }) => username)).toMatchObject([
      {
        user_id: idOfName('alice'),
        user_id_derived: true,
        public_keys: [first, second].sort().join(' '),
        likes: 2,
        standing_likes: 0,
      },
    ]);

    const direct = await exported(built, { format: 'jsonl', users: names });
    for (const table of ['participants', 'comments', 'likes', 'proposals'] as const)
      expect(linesOf(direct.out, table)).toEqual(linesOf(tables, table));
    expect([direct.index.has_listed_users, direct.notes]).toEqual([
      true,
      [`${names} names the users of 2 of 4 keys. No signature covers that.`],
    ]);

    const out = scratch();
    await migrateArchive(built.archive, { ...built.options, evidence, out });
    expect(readJson(out, 'manifest.json').userIds).toEqual({
      lookedUp: 0,
      derived: 3,
      note: expect.stringContaining("user's name"),
    });
    expect(readJson(out, 'evidence/users.json')).toEqual(readJson(evidence, 'users.json'));
    for (const pinned of [undefined, evidence]) {
      const { ok, statements } = await checkPath(out, { ...built.options, evidence: pinned });
      expect([ok, statements.join()]).toEqual([true, expect.not.stringContaining('twice')]);
    }
  });

  it("never replace one of Politeia's ids, and take the one that their name has", async () => {
    const evidence = newFolder();
    await run({ evidence, users: fileOf(`${first},${U1}\n`) });
    expect((await run({ evidence, users: names })).replacedUsers).toBe(0);
    expect(readJson(evidence, 'users.json')).toEqual({
      [first]: { id: U1, username: 'alice' },
      [second]: { id: U1, username: 'Alice' },
    });
  });

  it('add to the users of the evidence, or of a migration, in an export', async () => {
    const [evidence, migration] = [newFolder(), scratch()];
    await run({ evidence, users: fileOf(`${first},${U1}\n`) });
    await migrateArchive(built.archive, { ...built.options, evidence, out: migration });
    for (const source of [
      { ...built, options: { ...built.options, evidence } },
      { ...built, archive: migration },
    ]) {
      const { out } = await exported(source, { format: 'jsonl', users: names });
      expect(linesOf(out, 'participants').filter(({ username }) => username)).toMatchObject([
        { user_id: U1, user_id_derived: false, likes: 2 },
      ]);
    }
  });

  it('name people on a site, which says whose word that is and names no stranger', async () => {
    const users = fileOf(`key,name\n${first},alice\n${K1},stranger\n`);
    const out = scratch();
    const report = ['report', built.archive, '--network', 'simnet', '--out', out, '--users'];
    expect((await runCommand([...report, users])).stdout).toContain('the users of 1 of 4 keys');
    expect(filesHolding(out, '>alice<')).toContain('people.html');
    expect(filesHolding(out, 'Who holds a key is the word of')).toContain('index.html');
    expect(filesHolding(out, 'stranger<')).toEqual([]);
    expect(await runCommand([...report, fileOf('key,name\nabc,ann\n')])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(':2: the public key "abc" is not 64 hex digits'),
    });
    expect((await runCommand([...report, users, '--report', users])).stderr).toContain(
      '--report and --users name the same file',
    );
  });

  it('give way to the ids that a site knows', async () => {
    const evidence = newFolder();
    const site = await serve(politeiawww(built.users));
    await run({ evidence, users: names, politeia: site.url });
    expect(readJson(evidence, 'users.json')).toEqual(built.users);
  });
});
