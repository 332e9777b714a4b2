/** The work that no verifier can avoid, straight through the native libraries. */
import { objectId } from '../../test/builder/git/object-store.js';
import { secp256k1, sodium } from '../../test/builder/native.js';
import { recoverEach, verifyEach } from './records.js';

// sodium-native does not take shared memory, so a batch is copied: microseconds, against the tens of
// milliseconds that its signatures take.
export function verifyAll(records: Uint8Array): number {
  return verifyEach(Buffer.from(records), sodium.crypto_sign_verify_detached);
}

export function recoverAll(records: Uint8Array): number {
  const key = new Uint8Array(33);
  return recoverEach(Buffer.from(records), (signature, recoveryId, digest) =>
    secp256k1.ecdsaRecover(signature, recoveryId, digest, true, key),
  );
}

/** The blob id of each prefix. The size leads a blob's hashed bytes, so no state helps the next. */
export function hashStates({ journal, sizes }: { journal: Uint8Array; sizes: number[] }): string[] {
  return sizes.map((size) => objectId('blob', journal.subarray(0, size)));
}
