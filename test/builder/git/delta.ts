/**
 * Git's delta encoding: https://git-scm.com/docs/pack-format#_deltified_representation
 * The search only moves forward, which suits files that grow and trees that change in place.
 */

const NEEDLE = 20;
// The most that git itself copies with one instruction.
const LONGEST_COPY = 0x10000;

/** Seven bits a byte, least significant first. */
export function sizeBytes(size: number): number[] {
  const bytes = [];
  for (; size >= 0x80; size = Math.floor(size / 0x80)) bytes.push(0x80 | (size % 0x80));
  return [...bytes, size];
}

function commonPrefixLength(a: Buffer, b: Buffer): number {
  const limit = Math.min(a.length, b.length);
  if (a.buffer === b.buffer && a.byteOffset === b.byteOffset) return limit;
  let length = 0;
  for (const step of [16384, 256]) {
    while (
      length + step <= limit &&
      a.compare(b, length, length + step, length, length + step) === 0
    ) {
      length += step;
    }
  }
  while (length < limit && a[length] === b[length]) length++;
  return length;
}

function pushCopy(delta: number[], start: number, length: number): void {
  for (let done = 0; done < length; done += LONGEST_COPY) {
    const offset = start + done;
    const size = Math.min(LONGEST_COPY, length - done);
    // 0xbf announces four offset bytes and two size bytes; a size of zero means 0x10000.
    delta.push(0xbf, offset, offset >>> 8, offset >>> 16, offset >>> 24, size, size >>> 8);
  }
}

export function makeDelta(base: Buffer, target: Buffer): Buffer {
  const delta = [...sizeBytes(base.length), ...sizeBytes(target.length)];
  let searchFrom = 0;
  for (let done = 0; done < target.length;) {
    const needle = target.subarray(done, done + NEEDLE);
    const found = base.indexOf(needle, searchFrom);
    if (found < 0) {
      delta.push(needle.length, ...needle);
      done += needle.length;
      continue;
    }
    const length = commonPrefixLength(base.subarray(found), target.subarray(done));
    pushCopy(delta, found, length);
    searchFrom = found + length;
    done += length;
  }
  // Buffer.from keeps the low byte of each number.
  return Buffer.from(delta);
}
