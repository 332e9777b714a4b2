/**
 * The values in politeiad's table of keys and values.
 * https://github.com/decred/politeia/tree/26def75a/politeiad/backendv2/tstorebe/store
 */
import { randomBytes } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { xsalsa20poly1305 } from '@noble/ciphers/salsa.js';
import { argon2id } from '@noble/hashes/argon2.js';
import * as z from 'zod';
import { asBuffer, equalBytes, toHex } from '../../crypto/bytes.js';
import { sha256 } from '../../crypto/hash.js';
import { decodeFile } from '../../io/shape.js';
import type { Leaf } from './leaves.js';

/** The row in which politeiad keeps how it derives its secret. It writes that at its first start. */
export const SECRET_PARAMETERS_KEY = 'store-mysql-encryptionkeyparams';

const small = z.int().min(1).max(1024);
const secretParameters = z.object({
  digest: z.base64(),
  params: z.object({
    time: small,
    memory: z
      .int()
      .min(8)
      .max(2 ** 20),
    threads: small,
    keylen: z.literal(32),
    salt: z.base64(),
  }),
});

/** Undefined if politeiad derived its secret from another password. */
export function deriveSecret(password: string, parameters: Uint8Array): Uint8Array | undefined {
  const { digest, params } = decodeFile(secretParameters, parameters);
  const cost = { t: params.time, m: params.memory, p: params.threads, dkLen: params.keylen };
  const secret = argon2id(Buffer.from(password), Buffer.from(params.salt, 'base64'), cost);
  return equalBytes(sha256(secret), Buffer.from(digest, 'base64')) ? secret : undefined;
}

/** With a `secret` the blob is sealed, as politeiad seals all that is unvetted. */
export function encodeBlob(
  { descriptor, payload, digest }: Leaf,
  secret: Uint8Array | undefined,
): Buffer {
  const hint = Buffer.from(JSON.stringify({ type: 'struct', descriptor })).toString('base64');
  const fields = [toHex(digest), hint, asBuffer(payload).toString('base64')];
  const value = gobMessage([
    TYPE_ID,
    ...fields.flatMap((text) => [NEXT_FIELD, gobText(text)]),
    END,
  ]);
  // Most blobs are under a kilobyte, and zlib's default buffers would cost more than packing them.
  const packed = gzipSync(
    Buffer.concat([BLOB_TYPE, value]),
    value.length < 2048 ? SMALL_BUFFERS : {},
  );
  if (!secret) return packed;
  const nonce = randomBytes(24);
  return Buffer.concat([SEAL_HEADER, nonce, xsalsa20poly1305(secret, nonce).encrypt(packed)]);
}

const SMALL_BUFFERS = { windowBits: 10, memLevel: 2, chunkSize: 2048 };
const SEAL_HEADER = Buffer.from('sbox\0\0\0\0');

// Go's gob encoding of a struct of three strings: https://pkg.go.dev/encoding/gob#hdr-Encoding_Details
const hex = (text: string): Buffer => Buffer.from(text, 'hex');
const [TYPE_ID, NEXT_FIELD, END] = [hex('ff82'), hex('01'), hex('00')];
const BLOB_TYPE = gobMessage([
  // It defines the type as a struct, with a name and an id.
  hex('ff81030101'),
  gobText('BlobEntry'),
  hex('01ff82000103'),
  // Each of the three fields has a name and the type string.
  ...['Digest', 'DataHint', 'Data'].flatMap((name) => [NEXT_FIELD, gobText(name), hex('010c00')]),
  hex('0000'),
]);

function gobText(text: string): Buffer {
  return gobMessage([Buffer.from(text, 'latin1')]);
}

/** Puts the length first: one byte below 128, or else its negated count of bytes and those bytes. */
function gobMessage(parts: Buffer[]): Buffer {
  const length = parts.reduce((sum, part) => sum + part.length, 0);
  const digits = length.toString(16);
  const bytes = hex(digits.length % 2 ? `0${digits}` : digits);
  return Buffer.concat([...(length < 128 ? [] : [Buffer.of(256 - bytes.length)]), bytes, ...parts]);
}
