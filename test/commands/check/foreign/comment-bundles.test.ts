import { join } from 'node:path';
import { expect, it } from 'vitest';
import { checkPath, migrateArchive } from '../../../../src/index.js';
import { LegacyServer } from '../../../builder/index.js';
import { alter, scratch } from '../../../support/folders.js';
import { codesOf, written } from '../../../support/scenario.js';

it('a comments bundle cannot claim a legacy parent that was not signed', async () => {
  const server = new LegacyServer();
  const author = server.user('alice');
  const token = server.propose({ name: 'A plan', author });
  server.comment(token, author, 'Signed with an empty parent.', '');
  server.flush();
  const { archive, options } = written(server, { git: false });
  const out = join(scratch(), 'out');
  await migrateArchive(archive, { ...options, out });
  const bundle = join(out, token.slice(0, 16), `${token.slice(0, 16)}-comments.json`);

  expect(codesOf(await checkPath(bundle, options))).toEqual([]);
  alter(bundle, (text) => text.replace('"parentid":0', '"parentid":0,"legacyparentid":"99"'));
  expect(codesOf(await checkPath(bundle, options))).toEqual(['comment.signature']);
});
