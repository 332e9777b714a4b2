/** What must hold for every form of foreign file. */
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { RunError, type CheckOptions } from '../../../../src/index.js';
import { sha256 } from '../../../builder/index.js';
import { checked } from '../../../support/migrations.js';
import { codesOf } from '../../../support/scenario.js';
import { allForms, type Form } from './form-cases.js';

/** A refusal counts as an error. */
async function faultsOf(text: string, pins: CheckOptions): Promise<string[]> {
  try {
    const result = await checked(text, pins);
    return result.ok ? codesOf(result, 'warning') : ['error'];
  } catch (error) {
    if (error instanceof RunError) return ['error'];
    throw error;
  }
}

/** A key, perhaps within a string, and its value: a string, a number, or a list of either. */
const FIELD = /(?<!\\)(\\?)"(\w+)\1":\s*(?=(\1"[^"\\][^"]*"|-?\d+|\[[^{}[\]]+\]|\[\[[\d,]+\]))/g;

/** The text with each value of a signed key changed in turn, in one character. */
function* alterations({ text, signedKeys }: Form): Generator<[key: string, text: string]> {
  for (const { 0: head, 2: key, 3: value, index } of text.matchAll(FIELD)) {
    // A stream is altered field by field, and its number is not signed.
    const isStream = key === 'payload' && value.includes('{');
    if (!signedKeys.includes(key) || isStream || (key === 'id' && /^\d/.test(value))) continue;
    const start = index + head.length;
    const at = start + (/^\[?\\?"[\w+/=]{64}/.test(value) ? 10 : text.slice(start).search(/\w/));
    yield [key, text.slice(0, at) + (text[at] === '1' ? '2' : '1') + text.slice(at + 1)];
  }
}

function alterationsOf(form: Form): [key: string, text: string][] {
  if (form.kind !== 'vspd exchange') return [...alterations(form)];
  // Each body is signed whole.
  const exchange = JSON.parse(form.text);
  return form.signedKeys.map((key) => {
    const value = exchange[key].replace(/\d/, (digit: string) => (digit === '1' ? '2' : '1'));
    return [key, JSON.stringify({ ...exchange, [key]: value })];
  });
}

const hex = sha256('a stranger').toString('hex');
const STRANGERS = [
  { vote: { publickey: hex, signature: hex + hex } },
  { file: [{ payload: 'QQ==' }], files2: [{ payload: 'QQ==' }] },
  { more: { Receipt: 'x' } },
  { signatures: [[1, 2]] },
  { sig: `${hex}${hex}00` },
  { sig: Buffer.from(hex + hex, 'hex').toString('base64') },
  { note: JSON.stringify({ payload: 'x' }) },
];

describe.each(allForms())('$name', (form) => {
  const { kind, text, pins, signedKeys } = form;
  // The old votes reply has no receipts, so it always has this one warning.
  const usual = kind === 'v1 votes' ? ['bundle.unverified'] : [];

  it('is recognised, and all of it is read', async () => {
    const result = await checked(text, pins);
    expect([result.kind, codesOf(result), codesOf(result, 'warning')]).toEqual([kind, [], usual]);
  });

  it('does not pass with any signed field altered', async () => {
    const altered = alterationsOf(form);
    expect(new Set(altered.map(([key]) => key))).toEqual(new Set(signedKeys));
    // An altered vote may no longer be the one that a reply is for. It is then left unread.
    const isJoined = form.name.includes('votes and receipts');
    for (const [key, changed] of altered) {
      const faults = await faultsOf(changed, pins);
      if (!isJoined || !faults.includes('bundle.unread')) expect(faults, key).toEqual(['error']);
    }
  });

  it('does not pass cleanly with an unread signature, receipt or payload anywhere', async () => {
    const openings = [...text.matchAll(/\{\s*(?=(\\?)")/g)];
    const own = text.match(/(?<=")[0-9a-f]{128,130}(?=")/g) ?? [];
    // A copy of a signature that was checked must not hide behind its original.
    const additions = [...STRANGERS, ...own.map((copy) => ({ copy }))];
    const property = fc.asyncProperty(
      fc.constantFrom(...openings),
      fc.constantFrom(...additions),
      async ({ 1: escape, index }, addition) => {
        const field = `"added":${JSON.stringify(addition)},`;
        const inserted = escape ? JSON.stringify(field).slice(1, -1) : field;
        const faults = await faultsOf(
          text.slice(0, index + 1) + inserted + text.slice(index + 1),
          pins,
        );
        expect(faults.filter((code) => ['error', 'bundle.unread'].includes(code))).not.toEqual([]);
      },
    );
    const numRuns = Number(process.env.POLITEIA_TEST_FUZZ ?? 6);
    await fc.assert(property, { seed: text.length, numRuns, unbiased: true, endOnFailure: true });
  });
});
