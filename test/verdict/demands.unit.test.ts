import { expect, it } from 'vitest';
import { Ledger } from '../../src/findings/ledger.js';
import { checkRequired } from '../../src/verdict/demands.js';

const whole = { verified: 2, failed: 0, unverifiable: 0 };
const partly = { verified: 2, failed: 0, unverifiable: 1, reasons: { pending: 1 } };

function unmet(check, totals) {
  const ledger = new Ledger();
  checkRequired(ledger, check, totals);
  return ledger.findings();
}

it.each(['renewalTransaction', 'renewalBlock'] as const)(
  'leaves --require %s unmet while another renewal is pending',
  (check) => {
    expect(unmet(check, { renewal: whole, [check]: whole })).toEqual([]);
    expect(unmet(check, { renewal: partly, [check]: whole })).toMatchObject([
      { code: 'check.required', message: expect.stringContaining('rests on renewal') },
    ]);
  },
);

it('is content with a required check that has no items, such as censors', () => {
  expect(unmet('censor', { censor: { verified: 0, failed: 0, unverifiable: 0 } })).toEqual([]);
});
