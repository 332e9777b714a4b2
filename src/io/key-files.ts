/**
 * Server keys as people have them: in hex, in an identity.json, or in politeiawww's version reply.
 * https://github.com/decred/politeia/blob/26def75a/politeiad/api/v1/identity/identity.go
 */
import { existsSync } from 'node:fs';
import * as z from 'zod';
import { toHex } from '../crypto/bytes.js';
import { identityFromSeed, type Identity } from '../crypto/identity.js';
import { attempt, FormatError, RunError } from '../findings/errors.js';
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
const versionReply = z.object({
  pubkey: z.string().regex(/^[0-9a-f]{64}$/i, 'expected 64 hex digits'),
});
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
  if (/^https?:\/\//i.test(keyOrPath)) {
    throw new RunError(
      'usage',
      `${what} is not fetched; save the reply of that URL, and name the file`,
    );
  }
  // The value may be a version reply's JSON itself, as from "$(curl …)".
  const pasted =
    keyOrPath.startsWith('{') && !existsSync(keyOrPath) && attempt(() => keyIn(keyOrPath));
  if (pasted instanceof FormatError)
    throw new RunError('usage', `cannot use ${what}: ${pasted.message}`);
  if (pasted) return pasted;
  return readUserFile(keyOrPath, what, (text) => {
    if (!text.trimStart().startsWith('{')) {
      const key = hexOf(text);
      if (key) return key;
      throw new FormatError('it holds neither 64 hex digits nor an identity in JSON', 1);
    }
    return keyIn(text);
  });
}

function keyIn(text: string): string {
  const json = parseJson(text) as object;
  if ('Public' in json) return toHex(decode(withPublicHalf, json).Public.Key);
  if ('Key' in json) return toHex(decode(publicHalf, json).Key);
  if ('pubkey' in json && 'route' in json) return decode(versionReply, json).pubkey.toLowerCase();
  throw new FormatError("it is neither an identity.json nor politeiawww's version reply");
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
