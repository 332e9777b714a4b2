/** Key recovery in plain JavaScript. It is the reference, and is used when nothing faster loads. */
import { secp256k1 } from '@noble/curves/secp256k1.js';

export function nobleRecover(
  signature: Uint8Array,
  recoveryId: number,
  digest: Uint8Array,
  compressed: boolean,
): Uint8Array | undefined {
  try {
    return secp256k1.Signature.fromBytes(signature, 'compact')
      .addRecoveryBit(recoveryId)
      .recoverPublicKey(digest)
      .toBytes(compressed);
  } catch {
    return undefined;
  }
}
