/** The fast engine: libsodium and libsecp256k1, as optional prebuilt binaries. */
import { createRequire } from 'node:module';
import type { Engine } from './engine.js';

interface Sodium {
  crypto_sign_verify_detached(signature: Uint8Array, message: Uint8Array, key: Uint8Array): boolean;
}

interface Secp256k1 {
  ecdsaRecover(
    rs: Uint8Array,
    id: number,
    digest: Uint8Array,
    compressed: boolean,
    key: Uint8Array,
  ): Uint8Array;
}

export function loadNativeEngine(): Engine | undefined {
  const require = createRequire(import.meta.url);
  let sodium: Sodium;
  let secp256k1: Secp256k1;
  try {
    sodium = require('sodium-native') as Sodium;
    // The package's main entry would fall back silently to a slow library.
    secp256k1 = require('secp256k1/bindings') as Secp256k1;
  } catch {
    return undefined;
  }
  return {
    name: 'native',
    verifyEd25519: (signature, message, publicKey) =>
      sodium.crypto_sign_verify_detached(signature, message, publicKey),
    recoverKey(signature, recoveryId, digest, compressed) {
      try {
        // From Node's pool: a small array of its own would be moved off the heap for each call.
        const key = Buffer.allocUnsafe(compressed ? 33 : 65);
        return secp256k1.ecdsaRecover(signature, recoveryId, digest, compressed, key);
      } catch {
        return undefined;
      }
    },
  };
}
