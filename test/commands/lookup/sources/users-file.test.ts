import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { readUsersFile } from '../../../../src/commands/lookup/sources/users-file.js';
import { readJson, scratch } from '../../../support/folders.js';
import { newFolder, smallArchive } from '../setup.js';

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
