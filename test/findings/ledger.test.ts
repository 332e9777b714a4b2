import { describe, expect, it } from 'vitest';
import { Ledger, LISTED_PER_CODE } from '../../src/findings/ledger.js';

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
