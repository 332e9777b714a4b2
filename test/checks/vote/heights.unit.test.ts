import { expect, it } from 'vitest';
import { heightsOf } from '../../../src/checks/vote/heights.js';

it.each([
  [256, 3272, { opening: 1256, dueEnd: 3272, impliedMaturity: 256 }],
  [256, 3016, { opening: 1256, dueEnd: 3272, impliedMaturity: 0 }],
  [undefined, 3032, { opening: 1016, dueEnd: 3032, impliedMaturity: 16 }],
])('under a maturity of %s, reads a vote that ends at %d', (ticketMaturity, endHeight, heights) => {
  const snapshot = { startHeight: 1000, endHeight };
  expect(heightsOf({ ticketMaturity }, { duration: 2016 }, snapshot)).toEqual(heights);
});
