/** libsodium and libsecp256k1, as optional prebuilt binaries. One can be missing while the other loads. */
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

function requireIfInstalled<T>(name: string): T | undefined {
  try {
    return createRequire(import.meta.url)(name) as T;
  } catch {
    return undefined;
  }
}

export function nativeVerify(): Engine['verifyEd25519'] | undefined {
  const sodium = requireIfInstalled<Sodium>('sodium-native');
  return (
    sodium &&
    ((signature, message, key) => sodium.crypto_sign_verify_detached(signature, message, key))
  );
}

export function nativeRecover(): Engine['recoverKey'] | undefined {
  // The package's main entry would fall back silently to a slow library.
  const secp256k1 = requireIfInstalled<Secp256k1>('secp256k1/bindings');
  if (!secp256k1) return undefined;
  return (signature, recoveryId, digest, compressed) => {
    try {
      // The key's buffer comes from Node's pool. V8 would have to move a small Uint8Array off its
      // heap before native code could write to it.
      const key = Buffer.allocUnsafe(compressed ? 33 : 65);
      return secp256k1.ecdsaRecover(signature, recoveryId, digest, compressed, key);
    } catch {
      return undefined;
    }
  };
}
