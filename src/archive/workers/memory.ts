/**
 * Gives large buffers back at once. Left to the collector, a run's gigabytes of ballots would pile
 * up, and every 64 MB of them would set off a collection of the whole heap.
 */
import { MessageChannel } from 'node:worker_threads';
import type { ArchiveFile } from '../../legacy/model.js';

// Node 20 has no `ArrayBuffer.transfer`. What is moved into a closed port is dropped.
const { port1: drain } = new MessageChannel();
drain.close();

/**
 * Empties `bytes`, and every other view of its memory. Not for the workers: once a thread has
 * emptied one buffer, V8 checks each of its array accesses for that, and hashing slows down.
 */
export function free(bytes: Uint8Array): void {
  // Short buffers share their memory with others, in Node's pool.
  if (bytes.length > Buffer.poolSize) drain.postMessage(undefined, [bytes.buffer as ArrayBuffer]);
}

export function freeFiles(files: readonly ArchiveFile[]): void {
  for (const { bytes } of files) free(bytes);
}
