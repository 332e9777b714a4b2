/** Writes a pack and its version 2 index: https://git-scm.com/docs/pack-format */
import { createHash } from 'node:crypto';
import { closeSync, openSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32, deflateSync } from 'node:zlib';
import { sizeBytes } from './delta.js';
import type { StoredObject } from './object-store.js';

const TYPE_CODES = { commit: 1, tree: 2, blob: 3 };
const OFFSET_DELTA = 6;
const LARGE_OFFSET = 2 ** 31;

interface IndexEntry {
  id: string;
  offset: number;
  checksum: number;
}

function uint32s(values: number[]): Buffer {
  const bytes = Buffer.alloc(4 * values.length);
  values.forEach((value, index) => bytes.writeUInt32BE(value, 4 * index));
  return bytes;
}

function entryHeader(typeCode: number, size: number): number[] {
  const first = (typeCode << 4) | (size % 16);
  return size < 16 ? [first] : [0x80 | first, ...sizeBytes(Math.floor(size / 16))];
}

/** Most significant first, and one less in every byte but the last. */
function distanceBytes(distance: number): number[] {
  const bytes = [distance % 0x80];
  while ((distance = Math.floor(distance / 0x80)) > 0) bytes.unshift(0x80 | (--distance % 0x80));
  return bytes;
}

function packIndex(entries: IndexEntry[], packChecksum: Buffer): Buffer {
  const sorted = entries.toSorted((a, b) => (a.id < b.id ? -1 : 1));
  const fanout = new Array<number>(256).fill(0);
  sorted.forEach(({ id }, index) => fanout.fill(index + 1, parseInt(id.slice(0, 2), 16)));
  const large: number[] = [];
  const offsets = sorted.map(({ offset }) =>
    offset < LARGE_OFFSET ? offset : LARGE_OFFSET + large.push(offset) - 1,
  );
  const body = Buffer.concat([
    uint32s([0xff744f63, 2, ...fanout]),
    Buffer.from(sorted.map(({ id }) => id).join(''), 'hex'),
    uint32s(sorted.map(({ checksum }) => checksum)),
    uint32s(offsets),
    uint32s(large.flatMap((offset) => [Math.floor(offset / 2 ** 32), offset % 2 ** 32])),
    packChecksum,
  ]);
  return Buffer.concat([body, createHash('sha1').update(body).digest()]);
}

export function writePack(folder: string, objects: StoredObject[]): void {
  const unnamed = join(folder, 'tmp_pack');
  const file = openSync(unnamed, 'w');
  const hash = createHash('sha1');
  const entries = new Map<string, IndexEntry>();
  let offset = 0;
  const write = (bytes: Buffer): void => {
    writeFileSync(file, bytes);
    hash.update(bytes);
    offset += bytes.length;
  };

  write(Buffer.concat([Buffer.from('PACK'), uint32s([2, objects.length])]));
  for (const { id, type, data, base } of objects) {
    const header = entryHeader(base ? OFFSET_DELTA : TYPE_CODES[type], data.length);
    if (base) {
      const baseEntry = entries.get(base.id);
      if (!baseEntry) throw new Error(`the base of ${id} does not precede it`);
      header.push(...distanceBytes(offset - baseEntry.offset));
    }
    const entry = Buffer.concat([Buffer.from(header), deflateSync(data, { level: 1 })]);
    entries.set(id, { id, offset, checksum: crc32(entry) });
    write(entry);
  }
  const checksum = hash.digest();
  writeFileSync(file, checksum);
  closeSync(file);

  const name = join(folder, `pack-${checksum.toString('hex')}`);
  renameSync(unnamed, `${name}.pack`);
  writeFileSync(`${name}.idx`, packIndex([...entries.values()], checksum));
}
