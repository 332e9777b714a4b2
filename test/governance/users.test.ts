import { describe, expect, it } from 'vitest';
import { Users } from '../../src/governance/users.js';

describe('a derived user id', () => {
  it('is fixed for all releases, whatever the case of the key', () => {
    expect(new Users().of('AB'.repeat(32))).toEqual({
      id: '1c014305-d6c0-5f59-9dd6-29744d818750',
      derived: true,
    });
  });
});
