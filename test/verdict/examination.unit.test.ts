import { expect, it } from 'vitest';
import { Ledger } from '../../src/findings/ledger.js';
import {
  extendExamination,
  findingsOf,
  totalsOf,
  type Examination,
} from '../../src/verdict/examination.js';
import { codesIn, ledgerWith } from './examinations.js';

it('keeps every part of both examinations', () => {
  const lists = ['ledgers', 'usedPins', 'statements', 'listedChecks', 'postponedChecks'];
  const parts = [...lists, 'supportingLedgers', 'withheldLedgers'];
  const each = (...items: string[]) =>
    Object.fromEntries(parts.map((part) => [part, items])) as unknown as Examination;
  expect(extendExamination({ ...each('a'), own: 1 }, each('b'))).toEqual({
    ...each('a', 'b'),
    own: 1,
  });
  expect(extendExamination(each('a'), {})).toEqual(each('a'));
});

it('totals the checks that are listed or had an item', () => {
  const ledger = new Ledger();
  ledger.verified('merkle');
  ledger.failed('author');
  ledger.unverifiable('receipt', 'skipped');
  ledger.verified('like');
  ledger.failed('like');
  expect(Object.keys(totalsOf({ ledgers: [ledger], listedChecks: ['censor'] }))).toEqual([
    'merkle',
    'author',
    'like',
    'censor',
    'receipt',
  ]);
});

it('takes all findings of its own and withheld ledgers, and the errors of supporting ones', () => {
  const findings = findingsOf({
    ledgers: [ledgerWith(['runoff.noWinner'])],
    withheldLedgers: [ledgerWith(['runoff.tie'])],
    supportingLedgers: [ledgerWith(['snapshot.endHeight', 'voteStart.missing'])],
    usedPins: [],
  });
  expect(codesIn(findings)).toEqual(['runoff.noWinner', 'runoff.tie', 'voteStart.missing']);
});
