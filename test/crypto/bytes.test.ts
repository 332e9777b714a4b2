import { describe, expect, it } from 'vitest';
import { fromHex } from '../../src/crypto/bytes.js';

describe('hex', () => {
  it.each(['0g', 'g0', '0', '000', '0\u0130', ' 0', '0\xe9'])('is not %j', (text) => {
    expect([fromHex(text, 1), fromHex('aF', 1)]).toEqual([undefined, Buffer.of(0xaf)]);
  });
});
