import { describe, expect, it } from 'vitest';
import { TicketTable } from '../../../src/checks/vote/ticket-table.js';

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
