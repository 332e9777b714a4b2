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

function verdictsOf(signature: Uint8Array, key: Uint8Array, text = message) {
  return [native, portable].map((engine) => engine.verifyEd25519(signature, text, key));
}

/** Signs with the scalar `a` and the nonce `r`, whatever the encodings of their points. */
function sign(a: bigint, key: Uint8Array, r: bigint, R: Uint8Array, text = message, extra = 0n) {
  const k = bytesToNumberLE(createHash('sha512').update(R).update(key).update(text).digest()) % L;
  return Buffer.concat([R, numberToBytesLE(((r + k * a) % L) + extra, 32)]);
}

describe('Ed25519', () => {
  const [A, R] = [Point.BASE.multiply(5n), Point.BASE.multiply(7n)];
  const torsion = ED25519_TORSION_SUBGROUP.map((hex) => Point.fromHex(hex));
  const withSignBit = (bytes: Uint8Array) => bytes.with(31, bytes[31] ^ 0x80);
  const canonical = ED25519_TORSION_SUBGROUP.map((hex) => hexToBytes(hex));
  const weak = [...canonical, numberToBytesLE(P, 32), numberToBytesLE(P + 1n, 32)].flatMap(
    (bytes) => [bytes, withSignBit(bytes)],
  );
  const texts = Array.from({ length: 16 }, (_, i) => Buffer.from(`text ${i}`));

  it('accepts a good signature, and refuses it with s past the order', () => {
    expect(verdictsOf(sign(5n, A.toBytes(), 7n, R.toBytes()), A.toBytes())).toEqual([true, true]);
    expect(verdictsOf(sign(5n, A.toBytes(), 7n, R.toBytes(), message, L), A.toBytes())).toEqual([
      false,
      false,
    ]);
  });

  it('refuses keys and nonces of small order, in every encoding', () => {
    for (const point of weak) {
      for (const text of texts) {
        expect(verdictsOf(sign(0n, point, 7n, R.toBytes(), text), point, text)).toEqual([
          false,
          false,
        ]);
      }
      expect(verdictsOf(sign(5n, A.toBytes(), 0n, point), A.toBytes())).toEqual([false, false]);
    }
  });

  it('agrees on keys and nonces of mixed order, some of which verify', () => {
    const seen = new Set<boolean>();
    for (const [i, text] of texts.entries()) {
      for (const shift of torsion) {
        const key = A.add(torsion[i % 8]).toBytes();
        const [fast, slow] = verdictsOf(sign(5n, key, 7n, R.add(shift).toBytes(), text), key, text);
        expect(slow).toBe(fast);
        seen.add(fast);
      }
    }
    expect(seen.size).toBe(2);
  });

  it('refuses noise', () => {
    const bytes = (length: number) => fc.uint8Array({ minLength: length, maxLength: length });
    const property = fc.property(bytes(64), bytes(32), (signature, key) => {
      expect(verdictsOf(signature, key)).toEqual([false, false]);
    });
    fc.assert(property, { seed: 1 });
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
