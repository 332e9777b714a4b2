/** An Ed25519 key pair that can sign. Politeia calls such a pair an identity. */
import { ed25519 } from '@noble/curves/ed25519.js';
import { toHex } from './bytes.js';

export interface Identity {
  publicKey: string;
  /** The signature in hex. Text is signed as UTF-8. */
  sign(message: Uint8Array | string): string;
}

export function identityFromSeed(seed: Uint8Array): Identity {
  return {
    publicKey: toHex(ed25519.getPublicKey(seed)),
    sign: (message) => toHex(ed25519.sign(Buffer.from(message), seed)),
  };
}
