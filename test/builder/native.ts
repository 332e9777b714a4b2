/** The two native libraries, which ship no types. */
import { createRequire } from 'node:module';

interface Sodium {
  crypto_sign_seed_keypair(publicKey: Buffer, secretKey: Buffer, seed: Buffer): void;
  crypto_sign_detached(signature: Buffer, message: Buffer, secretKey: Buffer): void;
  crypto_sign_verify_detached(signature: Buffer, message: Buffer, publicKey: Buffer): boolean;
}

interface Secp256k1 {
  publicKeyCreate(secretKey: Uint8Array, compressed: boolean): Uint8Array;
  ecdsaSign(digest: Uint8Array, secretKey: Uint8Array): { signature: Uint8Array; recid: number };
  ecdsaRecover(
    signature: Uint8Array,
    recoveryId: number,
    digest: Uint8Array,
    compressed: boolean,
    output?: Uint8Array,
  ): Uint8Array;
}

const require = createRequire(import.meta.url);

export const sodium = require('sodium-native') as Sodium;
export const secp256k1 = require('secp256k1/bindings') as Secp256k1;
