/** Key recovery by libsecp256k1 in WebAssembly, for processors that have no binary of it. */
import { recover } from 'tiny-secp256k1';
import { nobleRecover } from './noble.js';

export const wasmRecover: typeof nobleRecover = (signature, recoveryId, digest, compressed) => {
  // tiny-secp256k1 mishandles the recovery ids 2 and 3: it looks for the point at r, not at r + n.
  // No wallet makes such signatures, but every engine must give the same verdict on them.
  if (recoveryId !== 0 && recoveryId !== 1)
    return nobleRecover(signature, recoveryId, digest, compressed);
  try {
    return recover(digest, signature, recoveryId, compressed) ?? undefined;
  } catch {
    return undefined;
  }
};
