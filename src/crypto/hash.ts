/** SHA-256 and git's object ids, from node:crypto, which uses the processor's SHA instructions. */
import { createHash, hash } from 'node:crypto';

export type GitObjectType = 'blob' | 'tree' | 'commit';

export function sha256(...parts: Uint8Array[]): Buffer {
  // Through text, the digest comes from Node's pool and needs no memory of its own.
  return Buffer.from(sha256Hex(Buffer.concat(parts)), 'hex');
}

export function sha256Hex(data: Uint8Array | string): string {
  return hash('sha256', data);
}

/** A short object is hashed from here in one call: a Hash costs more to make and to collect. */
const scratch = Buffer.alloc(16 * 1024);

export function gitObjectId(type: GitObjectType, content: Uint8Array): string {
  const header = `${type} ${content.length}\0`;
  const length = header.length + content.length;
  if (length > scratch.length)
    return createHash('sha1').update(header).update(content).digest('hex');
  scratch.set(content, scratch.write(header, 'latin1'));
  return hash('sha1', scratch.subarray(0, length));
}
