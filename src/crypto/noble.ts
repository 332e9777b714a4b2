/** Key recovery in plain JavaScript. It is the reference, and is used when nothing faster loads. */
import { secp256k1 } from '@noble/curves/secp256k1.js';
import type { Engine } from './engine.js';

export const nobleRecover: Engine['recoverKey'] = (signature, recoveryId, digest, compressed) => {
  try {
    return secp256k1.Signature.fromBytes(signature, 'compact')
      .addRecoveryBit(recoveryId)
      .recoverPublicKey(digest)
      .toBytes(compressed);
  } catch {
    return undefined;
  }
};
