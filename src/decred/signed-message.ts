/** Signed messages, as dcrwallet's `signmessage` makes them. A vote is one. */
import type { Engine } from '../crypto/engine.js';
import { blake256 } from '../crypto/reused-hashes.js';
import { hash160 } from './address.js';
import type { Network } from './networks.js';
import { encodeVarint } from './transaction.js';

const SIGNATURE_BYTES = 65;
const FIRST_CODE = 27;
const COMPRESSED = 4;

const prefixes = new Map<Network, Uint8Array>();

function messageDigest(message: Uint8Array, network: Network): Uint8Array {
  let prefix = prefixes.get(network);
  if (!prefix) {
    const text = Buffer.from(network.messagePrefix);
    prefixes.set(network, (prefix = Buffer.concat([encodeVarint(text.length), text])));
  }
  return blake256(Buffer.concat([prefix, encodeVarint(message.length), message]));
}

/**
 * The hash of the key that signed. Almost any signature recovers some key, so this proves nothing
 * until it is compared with the key that should have signed.
 */
export function recoverSigner(
  engine: Engine,
  network: Network,
  message: Uint8Array,
  signature: Uint8Array,
): Uint8Array | undefined {
  const code = (signature[0] ?? 0) - FIRST_CODE;
  if (signature.length !== SIGNATURE_BYTES || code < 0 || code > 7) return undefined;
  const digest = messageDigest(message, network);
  const key = engine.recoverKey(signature.subarray(1), code & 3, digest, code >= COMPRESSED);
  return key && hash160(key);
}
