import { describe, expect, it } from 'vitest';
import { idOfName, Users } from '../../src/governance/users.js';

describe('a derived user id', () => {
  it('is fixed for all releases, whatever the case of the key', () => {
    expect(new Users().of('AB'.repeat(32))).toEqual({
      id: '1c014305-d6c0-5f59-9dd6-29744d818750',
      derived: true,
    });
  });

  it('of a name is fixed too, and is told from a real one by computing it again', () => {
    const id = '0f775a7d-7046-51d3-b1f2-c300d2d0411f';
    expect(['zoë', 'ZOE\u0308'].map(idOfName)).toEqual([id, id]);
    const users = new Users(
      new Map([
        ['a', { id, username: 'zoë' }],
        ['b', { id, username: 'zoe' }],
      ]),
    );
    expect(['a', 'b'].map((key) => users.of(key).derived)).toEqual([true, false]);
  });
});
