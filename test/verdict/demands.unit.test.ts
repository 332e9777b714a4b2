import { expect, it } from 'vitest';
import { Ledger } from '../../src/findings/ledger.js';
import { checkCommitPins, checkRequired } from '../../src/verdict/demands.js';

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

const none = { verified: 0, failed: 0, unverifiable: 0 };
const ON_CHAIN = ['anchorTransaction', 'anchorBlock', 'renewalTransaction', 'renewalBlock'];

it.each([
  ['receipt', {}, 'does not apply here'],
  ['receipt', { receipt: partly }, 'left 1 unchecked. dcrtime has not yet'],
  ...ON_CHAIN.map((check) => [check, { [check]: none }, 'found no confirmed timestamp']),
  ...['history', 'anchor'].map((basis) => [
    'anchorBlock',
    { anchorBlock: whole, history: whole, [basis]: partly },
    `rests on ${basis}, which left 1`,
  ]),
  ...ON_CHAIN.flatMap((check) =>
    ['timestamp', 'anchorProof'].map((basis) => [
      check,
      { [check]: whole, [basis]: partly },
      `rests on ${basis}`,
    ]),
  ),
])('leaves --require %s unmet: %#', (check, totals, cause) => {
  expect(unmet(check, totals)).toMatchObject([
    { code: 'check.required', message: expect.stringContaining(`${cause}`) },
  ]);
});

it("asks no timestamp of an archive's last commits, or for a check that dates nothing", () => {
  const totals = { anchorBlock: whole, receipt: whole, timestamp: partly, anchorProof: partly };
  expect(unmet('anchorBlock', { ...totals, history: whole })).toEqual([]);
  expect(unmet('receipt', totals)).toEqual([]);
});

it('adds nothing to the errors of a required check that failed', () => {
  expect(unmet('anchorBlock', { anchorBlock: { ...none, verified: 1, failed: 1 } })).toEqual([]);
});

it.each([
  ['ABCDEF1', 'abcdef123', []],
  ['def1234', 'abcdef1234', ['history.unexpectedCommit']],
  ['abcdef1', null, ['history.unexpectedCommit']],
])('holds the expected commit %s against the head %s', (expected, head, codes) => {
  const ledger = new Ledger();
  checkCommitPins(
    ledger,
    { expectCommit: expected },
    { commit: head, growthSince: () => undefined },
    [],
  );
  expect(ledger.findings().map(({ code }) => code)).toEqual(codes);
});
