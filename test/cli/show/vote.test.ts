import { expect, it } from 'vitest';
import { bar } from '../../../src/cli/show/vote.js';

it('draws a narrow miss short of the mark, and a narrow pass up to it', () => {
  expect(bar(0.5999, 0.6, false)).toBe(`${'█'.repeat(23)}░|${'░'.repeat(16)}`);
  // The server rounds the pass mark down, so 1 of 2 votes meets 60%.
  expect(bar(0.5, 0.6, true)).toBe(`${'█'.repeat(24)}|${'░'.repeat(16)}`);
});

it('keeps its width under any terms', () => {
  expect([bar(0, 0, false), bar(3, 9, false), bar(1, 1, true)].map(({ length }) => length)).toEqual(
    [41, 41, 41],
  );
});
