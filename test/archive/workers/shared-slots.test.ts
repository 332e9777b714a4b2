import { describe, expect, it } from 'vitest';
import { SharedSlots, SLOT_BYTES } from '../../../src/archive/workers/shared-slots.js';

describe('a shared slot', () => {
  it.each([10, SLOT_BYTES.small, SLOT_BYTES.small + 1])(
    'for %i bytes serves one task at a time, and is used again',
    async (length) => {
      const slots = new SharedSlots();
      const buffers = new Set();
      const lend = (byte: number, count: number) =>
        slots.lend(Buffer.alloc(count, byte), async (copy) => {
          buffers.add(copy.buffer);
          await Promise.resolve();
          return Buffer.alloc(count, byte).equals(copy);
        });
      expect(await Promise.all([lend(1, length), lend(2, length)])).toEqual([true, true]);
      expect(await lend(3, length)).toBe(true);
      expect(buffers.size).toBe(2);
    },
  );
});
