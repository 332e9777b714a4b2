/** The fast engine: libsodium and libsecp256k1, as optional prebuilt binaries. */
import { createRequire } from 'node:module';
import { scratchBytes } from './bytes.js';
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
  const [compressedKey, fullKey] = [scratchBytes(33), scratchBytes(65)];
  return {
    name: 'native',
    verifyEd25519: (signature, message, publicKey) =>
      sodium.crypto_sign_verify_detached(signature, message, publicKey),
    recoverKey(signature, recoveryId, digest, compressed) {
      try {
        const key = compressed ? compressedKey : fullKey;
        return secp256k1.ecdsaRecover(signature, recoveryId, digest, compressed, key);
      } catch {
        return undefined;
      }
    },
  };
}
