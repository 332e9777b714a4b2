/** An Ed25519 key pair that can sign. Politeia calls such a pair an identity. */
import { createPrivateKey, createPublicKey, sign } from 'node:crypto';
import { toHex } from './bytes.js';

export interface Identity {
  publicKey: string;
  /** The signature in hex. Text is signed as UTF-8. */
  sign(message: Uint8Array | string): string;
}

const KEY_BYTES = 32;
/** node:crypto takes no bare seed. Behind these bytes a seed is a PKCS #8 key (RFC 8410, section 7). */
const PKCS8_PREFIX = Buffer.from('302e020100300506032b657004220420', 'hex');

export function identityFromSeed(seed: Uint8Array): Identity {
  if (seed.length !== KEY_BYTES) throw new RangeError(`an Ed25519 seed has ${KEY_BYTES} bytes`);
  const pkcs8 = Buffer.concat([PKCS8_PREFIX, seed]);
  const key = createPrivateKey({ key: pkcs8, format: 'der', type: 'pkcs8' });
  const spki = createPublicKey(key).export({ format: 'der', type: 'spki' });
  return {
    publicKey: toHex(spki.subarray(-KEY_BYTES)),
    sign: (message) => toHex(sign(null, Buffer.from(message), key)),
  };
}
