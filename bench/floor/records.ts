/**
 * Every signature of a generated archive, already decoded, in one file per curve:
 *
 * - ed25519: key (32 bytes), signature (64), message length (4), message
 * - secp256k1: digest (32), recovery code (1), r and s (64)
 */
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import type { SignedMessage } from '../../test/builder/index.js';

export type Curve = 'ed25519' | 'secp256k1';

export function recordsFile(folder: string, curve: Curve): string {
  return join(folder, `${curve}.records`);
}

export function appendRecords(folder: string, curve: Curve, records: Uint8Array[]): void {
  appendFileSync(recordsFile(folder, curve), Buffer.concat(records));
}

export function ed25519Record({ publicKey, signature, message }: SignedMessage): Buffer {
  const record = Buffer.concat([
    Buffer.from(publicKey + signature, 'hex'),
    Buffer.alloc(4),
    Buffer.from(message),
  ]);
  record.writeUInt32LE(record.length - 100, 96);
  return record;
}

export function secp256k1Record(digest: Uint8Array, signature: string): Buffer {
  return Buffer.concat([digest, Buffer.from(signature, 'hex')]);
}

function recordEnd(curve: Curve, records: Buffer, start: number): number {
  return curve === 'secp256k1' ? start + 97 : start + 100 + records.readUInt32LE(start + 96);
}

/** Splits records into runs of `count`, without copying. */
export function splitRecords(curve: Curve, records: Buffer, count: number): Buffer[] {
  const runs = [];
  for (let start = 0, end = 0; start < records.length; start = end) {
    for (let taken = 0; taken < count && end < records.length; taken++)
      end = recordEnd(curve, records, end);
    runs.push(records.subarray(start, end));
  }
  return runs;
}

export type Verify = (signature: Buffer, message: Buffer, key: Buffer) => boolean;
export type Recover = (signature: Buffer, recoveryId: number, digest: Buffer) => unknown;

/** Returns how many there were; one that fails means that the measurement is of something else. */
export function verifyEach(records: Buffer, verify: Verify): number {
  let count = 0;
  for (let start = 0, end; start < records.length; start = end, count++) {
    end = recordEnd('ed25519', records, start);
    const key = records.subarray(start, start + 32);
    if (
      !verify(records.subarray(start + 32, start + 96), records.subarray(start + 100, end), key)
    ) {
      throw new Error('a generated signature does not verify');
    }
  }
  return count;
}

export function recoverEach(records: Buffer, recover: Recover): number {
  let count = 0;
  for (let start = 0, end; start < records.length; start = end, count++) {
    end = recordEnd('secp256k1', records, start);
    const recoveryId = (records.readUInt8(start + 32) - 27) & 3;
    recover(records.subarray(start + 33, end), recoveryId, records.subarray(start, start + 32));
  }
  return count;
}
