import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { decodeHexAt, hasLiteralAt, isLowerHexAt } from '../../src/crypto/fast-ascii.js';
import { literal, dataViewOf } from '../../src/crypto/fast-ascii.js';

const bytes = fc.uint8Array({ maxLength: 70 }).map((array) => Buffer.from(array));
const offset = fc.nat(5);
const behind = (count: number, content: string | Buffer) =>
  dataViewOf(Buffer.concat([Buffer.alloc(count, '!'), Buffer.from(content)]));

describe('text read a word at a time', () => {
  it('is hex by its sixteen digits alone, at each place in a word and behind it', () => {
    for (let at = 0; at < 6; at++) {
      const fits = (byte: number) =>
        isLowerHexAt(dataViewOf(Buffer.from('9f0a9f').fill(byte, at, at + 1)), 0, 6);
      expect(String.fromCharCode(...[...Array(256).keys()].filter(fits))).toBe('0123456789abcdef');
    }
  });

  it('is decoded exactly, at any length and offset', () => {
    fc.assert(
      fc.property(bytes, offset, (due, at) => {
        const decoded = Buffer.alloc(due.length);
        decodeHexAt(behind(at, due.toString('hex')), at, dataViewOf(decoded), due.length);
        expect(decoded).toEqual(due);
      }),
      { seed: 3, numRuns: 500 },
    );
  });

  it('differs from a literal by any one byte', () => {
    const text = '","ticket":';
    const holds = (found: string) => hasLiteralAt(behind(1, found), 1, literal(text));
    expect(holds(text)).toBe(true);
    const changed = [...text].map((_, i) => `${text.slice(0, i)}?${text.slice(i + 1)}`);
    expect(changed.filter(holds)).toEqual([]);
  });
});
