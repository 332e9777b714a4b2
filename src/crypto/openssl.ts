/** Ed25519 from node:crypto, made to refuse every signature that libsodium refuses. */
import { createPublicKey, verify, type KeyObject } from 'node:crypto';
import { ED25519_TORSION_SUBGROUP, ed25519 } from '@noble/curves/ed25519.js';
import { bytesToNumberLE, hexToBytes } from '@noble/curves/utils.js';
import { asBuffer } from './bytes.js';

const yCoordinate = (point: Uint8Array): bigint => bytesToNumberLE(point) & ((1n << 255n) - 1n);
const SMALL_ORDER_Y = new Set(
  ED25519_TORSION_SUBGROUP.map((point) => yCoordinate(hexToBytes(point))),
);

/**
 * Whether a point is of small order or is not canonically encoded. With such a key anyone can sign
 * anything. OpenSSL accepts these points, and libsodium does not.
 */
function isWeakPoint(point: Uint8Array): boolean {
  const y = yCoordinate(point);
  return y >= ed25519.Point.Fp.ORDER || SMALL_ORDER_Y.has(y);
}

// Importing a key is slow, and nearly every signature is under the server's key, so the last is kept.
let lastKey: { x: string; key: KeyObject } | undefined;

function importKey(publicKey: Uint8Array): KeyObject {
  const x = asBuffer(publicKey).toString('base64url');
  if (lastKey?.x !== x) {
    const key = createPublicKey({ format: 'jwk', key: { kty: 'OKP', crv: 'Ed25519', x } });
    lastKey = { x, key };
  }
  return lastKey.key;
}

export function opensslVerify(
  signature: Uint8Array,
  message: Uint8Array,
  key: Uint8Array,
): boolean {
  if (isWeakPoint(key) || isWeakPoint(signature.subarray(0, 32))) return false;
  return verify(null, message, importKey(key), signature);
}
