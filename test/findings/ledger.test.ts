import { describe, expect, it } from 'vitest';
import { describeProgress } from '../../src/cli/progress.js';
import { Ledger, LISTED_PER_CODE } from '../../src/findings/ledger.js';
import { TicketTable } from '../../src/checks/vote/ticket-table.js';

describe('a ledger', () => {
  const filled = (lastLine: number) => {
    const ledger = new Ledger();
    for (let line = 1; line < 1000; line++)
      ledger.report('journal.invalid', { path: 'a', line }, 'bad');
    ledger.report('journal.invalid', { path: 'a', line: lastLine }, 'bad');
    return ledger.findings();
  };

  it('lists a bounded number of findings, and counts the rest in one that depends on them', () => {
    expect(filled(1000)).toHaveLength(LISTED_PER_CODE + 1);
    expect(filled(1000).at(-1)).toMatchObject({ count: 1000 - LISTED_PER_CODE, severity: 'error' });
    expect(filled(1000).at(-1)).not.toEqual(filled(1001).at(-1));
  });
});

describe('the ticket table', () => {
  it('numbers tickets that differ in one digit, across its growth', () => {
    const table = new TicketTable();
    const ids = Array.from({ length: 5000 }, (_, i) => i.toString(16).padStart(64, '0'));
    const numbers = ids.map((id) => table.add(id));
    expect(numbers).toEqual([...ids.keys()]);
    expect(ids.map((id) => table.add(id))).toEqual(numbers);
    expect(numbers.map((number) => table.idOf(number))).toEqual(ids);
    expect(table.find('f'.repeat(64))).toBeUndefined();
  });
});

describe('progress', () => {
  it('gives the rate and the time left', () => {
    const progress = { phase: 'verifying', done: 23, total: 115, votes: 240_000 };
    expect(describeProgress(progress, 20)).toBe('verifying 23/115, 12,000 votes/s, 1:20 left');
  });
});
