import { createHash } from 'node:crypto';
import { ED25519_TORSION_SUBGROUP, ed25519 } from '@noble/curves/ed25519.js';
import { secp256k1 } from '@noble/curves/secp256k1.js';
import {
  bytesToNumberLE,
  hexToBytes,
  numberToBytesBE,
  numberToBytesLE,
} from '@noble/curves/utils.js';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { loadEngine } from '../../src/crypto/engine.js';
import { wasmRecover } from '../../src/crypto/wasm.js';

const [native, portable] = [await loadEngine('native'), await loadEngine('portable')];
const { Point } = ed25519;
const [L, P] = [Point.Fn.ORDER, Point.Fp.ORDER];
const message = Buffer.from('a message');

// An engine whose package is missing falls back, and the tests below would compare it with itself.
it('loads libsodium and libsecp256k1', () => {
  expect(native.missing).toEqual([]);
});

describe('Ed25519', () => {
  type Signed = [signature: Uint8Array, text: Uint8Array, key: Uint8Array];
  const nobleAccepts = (signed: Signed) => ed25519.verify(...signed, { zip215: false });
  const expectOfEngines = (signed: Signed, verdict: boolean) =>
    expect({
      libsodium: native.verifyEd25519(...signed),
      openssl: portable.verifyEd25519(...signed),
    }).toEqual({ libsodium: verdict, openssl: verdict });
  const expectOfAll = (signed: Signed, verdict: boolean) => {
    expect(nobleAccepts(signed)).toBe(verdict);
    expectOfEngines(signed, verdict);
  };

  const challenge = (R: Uint8Array, key: Uint8Array, text: Uint8Array) =>
    bytesToNumberLE(createHash('sha512').update(R).update(key).update(text).digest()) % L;
  /** Signs with the scalar `a` and the nonce `r`, whatever the encodings of their points. */
  function sign(a: bigint, key: Uint8Array, r: bigint, R: Uint8Array, text = message): Signed {
    const s = (r + challenge(R, key, text) * a) % L;
    return [Buffer.concat([R, numberToBytesLE(s, 32)]), text, key];
  }
  /** Go's equation, R = sB - kA, in noble's arithmetic. noble's own multiplies by the cofactor. */
  function goAccepts([signature, text, key]: Signed): boolean {
    const [R, s] = [signature.subarray(0, 32), bytesToNumberLE(signature.subarray(32))];
    const kA = Point.fromBytes(key, true).multiplyUnsafe(challenge(R, key, text));
    return Buffer.compare(Point.BASE.multiplyUnsafe(s).subtract(kA).toBytes(), R) === 0;
  }

  const bytes = (length: number) => fc.uint8Array({ minLength: length, maxLength: length });
  const withBitFlipped = (part: Uint8Array, bit: number) =>
    part.map((byte, i) => (i === (bit >> 3) % part.length ? byte ^ (1 << (bit & 7)) : byte));
  const [A, R] = [Point.BASE.multiply(5n), Point.BASE.multiply(7n)];
  const torsion = ED25519_TORSION_SUBGROUP.map((hex) => Point.fromHex(hex));
  const canonical = ED25519_TORSION_SUBGROUP.map((hex) => hexToBytes(hex));
  const weak = [...canonical, numberToBytesLE(P, 32), numberToBytesLE(P + 1n, 32)].flatMap(
    (point) => [point, withBitFlipped(point, 255)],
  );
  const texts = Array.from({ length: 16 }, (_, i) => Buffer.from(`text ${i}`));

  it('accepts what noble signs, and like noble refuses it with one bit changed', () => {
    const anyText = fc.uint8Array({ minLength: 1, maxLength: 300, size: 'max' });
    const property = fc.property(bytes(32), anyText, fc.nat(4095), (secret, text, bit) => {
      const [signature, key] = [ed25519.sign(text, secret), ed25519.getPublicKey(secret)];
      expectOfAll([signature, text, key], true);
      expectOfAll([withBitFlipped(signature, bit), text, key], false);
      expectOfAll([signature, withBitFlipped(text, bit), key], false);
      expectOfAll([signature, text, withBitFlipped(key, bit)], false);
    });
    fc.assert(property, { seed: 1, numRuns: 12 });
  });

  it('like noble, accepts an empty text, and refuses s past the order', () => {
    const [signature, text, key] = sign(5n, A.toBytes(), 7n, R.toBytes(), Buffer.alloc(0));
    expectOfAll([signature, text, key], true);
    signature.set(numberToBytesLE(bytesToNumberLE(signature.subarray(32)) + L, 32), 32);
    expectOfAll([signature, text, key], false);
  });

  it('like noble, refuses noise', () => {
    const property = fc.property(bytes(64), bytes(32), (signature, key) =>
      expectOfAll([signature, message, key], false),
    );
    fc.assert(property, { seed: 1, numRuns: 30 });
  });

  it('like noble and unlike Go, refuses keys of small order, in every encoding', () => {
    for (const key of weak) {
      const forged = texts.map((text) => sign(0n, key, 7n, R.toBytes(), text));
      for (const signed of forged) expectOfEngines(signed, false);
      expect(nobleAccepts(forged[0])).toBe(false);
    }
    expect(goAccepts(sign(0n, Point.ZERO.toBytes(), 7n, R.toBytes()))).toBe(true);
  });

  it('unlike noble and Go, refuses nonces of small order, in every encoding', () => {
    for (const nonce of weak) expectOfEngines(sign(5n, A.toBytes(), 0n, nonce), false);
    const withoutNonce = sign(5n, A.toBytes(), 0n, Point.ZERO.toBytes());
    expect([nobleAccepts(withoutNonce), goAccepts(withoutNonce)]).toEqual([true, true]);
  });

  it('follows Go on keys and nonces of mixed order, where noble is more lenient', () => {
    const verdicts = torsion.flatMap((ofKey, i) =>
      torsion.map((ofNonce, j) => {
        const signed = sign(5n, A.add(ofKey).toBytes(), 7n, R.add(ofNonce).toBytes());
        if (i === j) expect(nobleAccepts(signed)).toBe(true);
        const verdict = goAccepts(signed);
        expectOfEngines(signed, verdict);
        return verdict;
      }),
    );
    // One pair adds no torsion at all, so one good signature would show nothing.
    expect(verdicts.filter(Boolean).length).toBeGreaterThan(1);
    expect(verdicts).toContain(false);
  });
});

describe('secp256k1 recovery', () => {
  const N = secp256k1.Point.Fn.ORDER;
  const secret = numberToBytesBE(12345n, 32);
  const digest = createHash('sha256').update(message).digest();
  /** What the native library, WebAssembly and noble each give. */
  const recovered = (r: bigint, s: bigint, id: number, hash = digest, compressed = true) =>
    [native.recoverKey, wasmRecover, portable.recoverKey].map((recoverKey) => {
      const rs = Buffer.concat([r, s].map((n) => numberToBytesBE(n, 32)));
      const key = recoverKey(rs, id, hash, compressed);
      return key && Buffer.from(key).toString('hex');
    });

  it.each([true, false])(
    'gives the signer, with a low or a high s (compressed: %s)',
    (compressed) => {
      const signed = secp256k1.sign(digest, secret, { prehash: false, format: 'recovered' });
      const { r, s, recovery } = secp256k1.Signature.fromBytes(signed, 'recovered');
      const key = Buffer.from(secp256k1.getPublicKey(secret, compressed)).toString('hex');
      expect(recovered(r, s, recovery!, digest, compressed)).toEqual([key, key, key]);
      expect(recovered(r, N - s, recovery! ^ 1, digest, compressed)).toEqual([key, key, key]);
    },
  );

  it('gives no key where it would be the point at infinity', () => {
    const { x, y } = secp256k1.Point.BASE.toAffine();
    expect(recovered(x, 1n, Number(y & 1n), Buffer.from(numberToBytesBE(1n, 32)))).toEqual([
      undefined,
      undefined,
      undefined,
    ]);
  });

  it('agrees where the point lies at r plus the order', () => {
    const keys = [1n, 2n, 3n, 4n, 5n, 6n, 7n].map((r) => recovered(r, 1n, 2));
    for (const [fast, ...others] of keys) expect(others).toEqual([fast, fast]);
    expect(new Set(keys.map(([key]) => key === undefined)).size).toBe(2);
  });

  it('agrees at the edges of r, s, the digest and the recovery id', () => {
    const scalar = fc.oneof(
      fc.constantFrom(0n, 1n, 2n, N - 1n, N, N + 1n, 2n ** 256n - 1n),
      fc.bigInt(0n, 2n ** 256n - 1n),
    );
    const property = fc.property(scalar, scalar, scalar, fc.nat(3), (r, s, hash, id) => {
      const [fast, ...others] = recovered(r, s, id, Buffer.from(numberToBytesBE(hash, 32)));
      expect(others).toEqual([fast, fast]);
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });
});
