/**
 * Pay-to-public-key-hash addresses: Bitcoin's base58check, with BLAKE-256 in place of SHA-256.
 * https://github.com/decred/dcrd/blob/036b7090/txscript/stdaddr/addressv0.go
 * https://www.aumasson.jp/blake/blake.pdf
 */
import { blake256 } from '@noble/hashes/blake1.js';
import { ripemd160 } from '@noble/hashes/legacy.js';
import { createBase58check } from '@scure/base';
import type { Network } from './networks.js';

export const KEY_HASH_BYTES = 20;

const base58check = createBase58check(blake256);

export function hash160(publicKey: Uint8Array): Uint8Array {
  return ripemd160(blake256(publicKey));
}

export function encodeAddress(keyHash: Uint8Array, network: Network): string {
  const payload = new Uint8Array(2 + KEY_HASH_BYTES);
  payload[0] = network.keyHashPrefix >> 8;
  payload[1] = network.keyHashPrefix & 0xff;
  payload.set(keyHash, 2);
  return base58check.encode(payload);
}

/** The key hash, or undefined unless `address` is a pay-to-public-key-hash address of `network`. */
export function decodeAddress(address: string, network: Network): Uint8Array | undefined {
  let payload: Buffer;
  try {
    payload = Buffer.from(base58check.decode(address));
  } catch {
    return undefined;
  }
  if (payload.length !== 2 + KEY_HASH_BYTES) return undefined;
  return payload.readUInt16BE() === network.keyHashPrefix ? payload.subarray(2) : undefined;
}
