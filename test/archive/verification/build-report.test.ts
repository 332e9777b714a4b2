import { expect, it } from 'vitest';
import { unmetDemands } from '../../../src/archive/verification/build-report.js';

const whole = { verified: 2, failed: 0, unverifiable: 0 };
const partly = { verified: 2, failed: 0, unverifiable: 1, reasons: { pending: 1 } };

it.each(['renewalTransaction', 'renewalBlock'] as const)(
  'leaves --require %s unmet while another renewal is pending',
  (check) => {
    const unmet = (renewal) =>
      unmetDemands({ renewal, [check]: whole }, null, { require: [check] });
    expect(unmet(whole)).toEqual([]);
    expect(unmet(partly)).toMatchObject([
      { code: 'check.required', message: expect.stringContaining('rests on renewal') },
    ]);
  },
);

it('is content with a required check that has no items, such as censors', () => {
  const censor = { verified: 0, failed: 0, unverifiable: 0 };
  expect(unmetDemands({ censor }, null, { require: ['censor'] })).toEqual([]);
});
