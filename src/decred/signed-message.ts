/**
 * Signed messages, as dcrwallet's `signmessage` makes them. Each vote is signed in this way. See
 * `VerifyMessage` in
 * https://github.com/decred/dcrd/blob/036b7090/dcrutil/util.go
 */
import { blake256 } from '@noble/hashes/blake1.js';
import type { Engine } from '../crypto/engine.js';
import { hash160 } from './address.js';
import type { Network } from './networks.js';
import { encodeVarint } from './transaction.js';

const SIGNATURE_BYTES = 65;
/** A signature's first byte is 27, plus the recovery id (0 to 3), plus 4 if the key is compressed. */
const FIRST_CODE = 27;
const COMPRESSED = 4;

function messageDigest(message: Uint8Array, network: Network): Uint8Array {
  const prefix = Buffer.from(network.messagePrefix);
  return blake256(
    Buffer.concat([encodeVarint(prefix.length), prefix, encodeVarint(message.length), message]),
  );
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
