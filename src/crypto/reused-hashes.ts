/**
 * BLAKE-256 and RIPEMD-160 from @noble/hashes, with one state each that is reset and used again.
 * Making a state costs as much as hashing a vote. A digest is overwritten by the next call.
 */
import { blake256 as nobleBlake256 } from '@noble/hashes/blake1.js';
import { ripemd160 as nobleRipemd160 } from '@noble/hashes/legacy.js';
import type { Hash } from '@noble/hashes/utils.js';

function reused<State extends Hash<State>>(create: () => State): (data: Uint8Array) => Uint8Array {
  const [fresh, state] = [create(), create()];
  const digest = new Uint8Array(fresh.outputLen);
  return (data) => {
    fresh._cloneInto(state).update(data).digestInto(digest);
    return digest;
  };
}

export const blake256 = reused(() => nobleBlake256.create());
export const ripemd160 = reused(() => nobleRipemd160.create());
