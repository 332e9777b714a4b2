/** SHA-256 and git's object ids, from node:crypto, which uses the processor's SHA instructions. */
import { createHash, hash } from 'node:crypto';

export type GitObjectType = 'blob' | 'tree' | 'commit';

export function sha256(...parts: Uint8Array[]): Buffer {
  // A single part is not copied: a small copy shares Node's buffer pool with the digest, and stays
  // in memory as long as the digest does.
  const data = parts.length === 1 ? (parts[0] as Uint8Array) : Buffer.concat(parts);
  // A Buffer decoded from hex comes from Node's pool, which is cheaper than a digest's own Buffer.
  return Buffer.from(sha256Hex(data), 'hex');
}

export function sha256Hex(data: Uint8Array | string): string {
  return hash('sha256', data);
}

/** Up to this size, copying an object behind its header is cheaper than creating a `Hash`. */
const MAX_COPIED_BYTES = 4096;

export function gitObjectId(type: GitObjectType, content: Uint8Array): string {
  const header = Buffer.from(`${type} ${content.length}\0`);
  if (content.length <= MAX_COPIED_BYTES) return hash('sha1', Buffer.concat([header, content]));
  return createHash('sha1').update(header).update(content).digest('hex');
}
