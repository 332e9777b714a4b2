import { ed25519 } from '@noble/curves/ed25519.js';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { toHex } from '../../src/crypto/bytes.js';
import { identityFromSeed } from '../../src/crypto/identity.js';

it('has the key and the signatures that @noble/curves makes of the same seed', () => {
  const seeds = fc.uint8Array({ minLength: 32, maxLength: 32 });
  fc.assert(
    fc.property(seeds, fc.string({ unit: 'grapheme' }), (seed, text) => {
      const { publicKey, sign } = identityFromSeed(seed);
      expect(publicKey).toBe(toHex(ed25519.getPublicKey(seed)));
      expect(sign(text)).toBe(toHex(ed25519.sign(Buffer.from(text), seed)));
    }),
    { seed: 3, numRuns: 20 },
  );
});

it.each([31, 33, 64])('refuses a seed of %i bytes', (length) => {
  expect(() => identityFromSeed(new Uint8Array(length))).toThrow('32 bytes');
});
