/** A valid greyscale PNG of seeded noise, which like a photograph does not compress. */
import { createHash } from 'node:crypto';
import { crc32 } from 'node:zlib';

function chunk(type: string, data: Buffer): Buffer {
  const bytes = Buffer.concat([Buffer.alloc(4), Buffer.from(type), data, Buffer.alloc(4)]);
  bytes.writeUInt32BE(data.length);
  bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), bytes.length - 4);
  return bytes;
}

/** A zlib stream of stored blocks: zlib's own output may differ between its versions. */
function storedZlib(rows: Buffer[]): Buffer {
  let [low, high] = [1, 0];
  const blocks = rows.flatMap((row, index) => {
    for (const byte of row) high = (high + (low = (low + byte) % 65521)) % 65521;
    const { length } = row;
    const isLast = Number(index === rows.length - 1);
    return [Buffer.from([isLast, length, length >> 8, ~length, ~length >> 8]), row];
  });
  const adler32 = Buffer.from([high >> 8, high, low >> 8, low]);
  return Buffer.concat([Buffer.from('7801', 'hex'), ...blocks, adler32]);
}

export function noisePng(seed: string, side: number): Buffer {
  const rows = Array.from({ length: side }, (_, index) =>
    createHash('shake128', { outputLength: 1 + side })
      .update(`${seed} ${index}`)
      .digest()
      // A row's first byte names its filter.
      .fill(0, 0, 1),
  );
  const header = Buffer.alloc(13);
  header.writeUInt32BE(side, 0);
  header.writeUInt32BE(side, 4);
  header.writeUInt8(8, 8);
  return Buffer.concat([
    Buffer.from('89504e470d0a1a0a', 'hex'),
    chunk('IHDR', header),
    chunk('IDAT', storedZlib(rows)),
    chunk('IEND', Buffer.alloc(0)),
  ]);
}
