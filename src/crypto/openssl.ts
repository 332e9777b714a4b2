/** Ed25519 from node:crypto, held to the verdicts of libsodium. */
import { createPublicKey, verify, type KeyObject } from 'node:crypto';
import { ED25519_TORSION_SUBGROUP, ed25519 } from '@noble/curves/ed25519.js';
import { bytesToNumberLE, hexToBytes } from '@noble/curves/utils.js';
import { asBuffer } from './bytes.js';
import type { Engine } from './engine.js';

const yOf = (point: Uint8Array): bigint => bytesToNumberLE(point) & ((1n << 255n) - 1n);
const SMALL_ORDER_Y = new Set(ED25519_TORSION_SUBGROUP.map((point) => yOf(hexToBytes(point))));

/** OpenSSL accepts these points, with which anyone can sign anything; libsodium does not. */
function isWeakPoint(point: Uint8Array): boolean {
  const y = yOf(point);
  return y >= ed25519.Point.Fp.ORDER || SMALL_ORDER_Y.has(y);
}

// Nearly every signature is a receipt, under the same key as the one before.
let lastKey: { x: string; key: KeyObject } | undefined;

function importKey(publicKey: Uint8Array): KeyObject {
  const x = asBuffer(publicKey).toString('base64url');
  if (lastKey?.x !== x) {
    const key = createPublicKey({ format: 'jwk', key: { kty: 'OKP', crv: 'Ed25519', x } });
    lastKey = { x, key };
  }
  return lastKey.key;
}

export const opensslVerify: Engine['verifyEd25519'] = (signature, message, publicKey) => {
  if (isWeakPoint(publicKey) || isWeakPoint(signature.subarray(0, 32))) return false;
  return verify(null, message, importKey(publicKey), signature);
};
