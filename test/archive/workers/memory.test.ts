import { describe, expect, it } from 'vitest';
import { free } from '../../../src/archive/workers/memory.js';

describe('freeing', () => {
  it('empties a large buffer, and may be repeated', () => {
    const large = Buffer.alloc(100_000);
    const { buffer } = large;
    free(large);
    free(large);
    expect(buffer.byteLength).toBe(0);
  });

  it("leaves alone a short one, and its neighbours in Node's pool", () => {
    const [one, other] = [Buffer.from('one'), Buffer.from('other')];
    free(one);
    expect([one.toString(), other.toString()]).toEqual(['one', 'other']);
  });
});
