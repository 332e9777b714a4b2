import { expect, it } from 'vitest';
import { percent } from '../../../../src/commands/report/site/parts.js';

it('never rounds a share up to a threshold, or down to nothing', () => {
  expect([0.59996, 0.6, 0.29, 0.0004, 0].map(percent)).toEqual([
    '59.9%',
    '60.0%',
    '29.0%',
    '<0.1%',
    '0.0%',
  ]);
});
