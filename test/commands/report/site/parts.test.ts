import { expect, it } from 'vitest';
import { markup } from '../../../../src/commands/report/site/html.js';
import { forVisitors, withoutFlags } from '../../../../src/commands/report/site/explanations.js';
import { percent, percentages } from '../../../../src/commands/report/site/parts.js';

it('never rounds a share up to a threshold, or down to nothing', () => {
  expect([0.59996, 0.6, 0.29, 0.0004, 0].map(percent)).toEqual([
    '59.9%',
    '60.0%',
    '29.0%',
    '<0.1%',
    '0.0%',
  ]);
});

it.each([
  [
    [4895, 0, 5105],
    ['48.9%', '0.0%', '51.1%'],
  ],
  [
    [59_996, 0, 40_004],
    ['59.9%', '0.0%', '40.1%'],
  ],
  [
    [1, 1, 1],
    ['33.3%', '33.3%', '33.4%'],
  ],
  [
    [7, 0, 0],
    ['100.0%', '0.0%', '0.0%'],
  ],
  [
    [1, 0, 9999],
    ['<0.1%', '0.0%', '>99.9%'],
  ],
])('shows %j as shares that add up', (counts, shown) => {
  expect(percentages(counts)).toEqual(shown);
});

it("leaves a finding's advice on flags out, and nothing else", () => {
  expect(withoutFlags('none verifies; if not, pass --network or --server-key')).toBe(
    'none verifies',
  );
  expect(withoutFlags('it is not in --evidence, so; on')).toBe('it is not in the evidence, so; on');
});

it("gives visitors the catalogue's words without the sentences that name a flag", () => {
  const words = 'See `a<b>.json`. Pass `--x` then. `run --y` helps. The end.';
  expect(markup`${forVisitors(words)}`.text).toBe('See <code>a&lt;b&gt;.json</code>. The end.');
});
