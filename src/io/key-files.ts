/** Server keys as operators have them: in hex, or in politeiad's or politeiawww's identity.json. */
import { existsSync } from 'node:fs';
import { z } from 'zod';
import { toHex } from '../crypto/bytes.js';
import { identityFromSeed, type Identity } from '../crypto/identity.js';
import { FormatError, RunError } from '../findings/errors.js';
import { parseJson } from './json.js';
import { decode } from './shape.js';
import { readUserFile } from './user-text.js';

const HEX_KEY = /^(?:0x)?([0-9a-f]{64})$/i;

const byteList = (length: number): z.ZodType<Buffer> =>
  z
    .array(z.int().min(0).max(255))
    .length(length)
    .transform((bytes) => Buffer.from(bytes));
const publicHalf = z.object({ Key: byteList(32) });
const withPublicHalf = z.object({ Public: publicHalf });
const wholeIdentity = withPublicHalf.extend({ PrivateKey: byteList(64) });

/** Takes the key in hex, or the path of a file that holds it. Gives lower-case hex. */
export function readPublicKey(keyOrPath: string, what = 'the server key'): string {
  const hexOf = (text: string): string | undefined => HEX_KEY.exec(text.trim())?.[1]?.toLowerCase();
  const typed = hexOf(keyOrPath);
  if (typed) return typed;
  if (/^[0-9a-f]*$/i.test(keyOrPath) && !existsSync(keyOrPath)) {
    throw new RunError(
      'usage',
      `${what} must be 64 hex digits or a file, not ${keyOrPath.length} digits`,
    );
  }
  return readUserFile(keyOrPath, what, (text) => {
    if (!text.trimStart().startsWith('{')) {
      const key = hexOf(text);
      if (key) return key;
      throw new FormatError('it holds neither 64 hex digits nor an identity in JSON', 1);
    }
    const json = parseJson(text) as object;
    return toHex(
      ('Public' in json ? decode(withPublicHalf, json).Public : decode(publicHalf, json)).Key,
    );
  });
}

export function readIdentity(path: string): Identity {
  return readUserFile(path, 'the identity', (text) => {
    const { Public, PrivateKey } = decode(wholeIdentity, parseJson(text));
    const identity = identityFromSeed(PrivateKey.subarray(0, 32));
    if ([Public.Key, PrivateKey.subarray(32)].some((key) => toHex(key) !== identity.publicKey)) {
      throw new FormatError('its private key does not belong to its public key');
    }
    return identity;
  });
}
