import { expect, it } from 'vitest';
import { payloadRoot } from '../../../src/checks/record/payload.js';
import { sha256Hex } from '../../../src/crypto/hash.js';
import { merkleRoot } from '../../builder/index.js';

const hashed = (contents: (string | Buffer)[]) =>
  contents.map((content) => {
    const bytes = Buffer.from(content);
    return { name: 'file', bytes, digest: sha256Hex(bytes) };
  });

it.each<[string, (string | Buffer)[], string | undefined]>([
  ['plain files', ['a', 'b', 'c'], undefined],
  ['64 bytes of text', ['a\tb\r\né'.padEnd(63, 'x')], undefined],
  ['63 and 65 bytes that are no text', [Buffer.alloc(63), Buffer.alloc(65)], undefined],
  ['64 bytes that are not UTF-8', ['a', Buffer.alloc(64, 0xff)], '"file" is 64 bytes'],
  ['64 bytes with a control character', ['\x01'.padEnd(64, 'x')], '"file" is 64 bytes'],
  ['a last leaf that is there twice', ['a', 'a', 'b', 'c'], 'a file is there twice'],
])('hashes %s, and says whether others could give that root', (_, contents, doubt) => {
  const files = hashed(contents);
  expect(payloadRoot(files)).toEqual({
    root: merkleRoot(files.map(({ digest }) => digest)),
    ambiguity: doubt && expect.stringContaining(doubt),
  });
});
