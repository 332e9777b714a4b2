import { expect, it } from 'vitest';
import type { Finding } from '../../src/findings/finding.js';
import { resolvePins } from '../../src/verdict/pins.js';
import { collapseReceiptErrors, wrongTrustIn } from '../../src/verdict/wrong-trust.js';
import { codesIn, factsWith, KEY, ledgerWith } from './examinations.js';

const mainnet = await resolvePins({});
const ownKey = await resolvePins({ serverKey: KEY });
const simnet = await resolvePins({ network: 'simnet', serverKey: KEY });
const receipts = (verified: number, failed: number) => ({ verified, failed, unverifiable: 0 });

it('puts one error for all bad receipts only if none verifies, and keeps other errors', () => {
  const found = ledgerWith(['receipt.invalid', 'receipt.invalid', 'file.missing']).findings();
  expect(codesIn(collapseReceiptErrors(found, receipts(0, 2), mainnet))).toEqual([
    'file.missing',
    'receipt.wrongKey',
  ]);
  for (const counts of [receipts(1, 2), receipts(0, 0), undefined])
    expect(collapseReceiptErrors(found, counts, mainnet)).toEqual(found);
  expect(codesIn(collapseReceiptErrors(found.slice(2), receipts(0, 2), mainnet))).toEqual([
    'file.missing',
  ]);
});

it('blames the key for two or more receipts, with the cure for each origin of it', () => {
  const found = ledgerWith(['file.missing', 'receipt.wrongKey']).findings();
  const causeUnder = (pins = mainnet, failed = 2, findings = found) =>
    wrongTrustIn(factsWith(), findings, receipts(0, failed), pins);
  expect(causeUnder(mainnet)).toContain("under mainnet's key");
  expect(causeUnder(ownKey)).toContain("leave it out for mainnet's archive");
  expect(causeUnder(simnet)).toContain('give the key that the old server had');
  expect(causeUnder(mainnet, 1)).toBeUndefined();
  expect(causeUnder(mainnet, 2, found.slice(0, 1))).toBeUndefined();
});

it("blames the network if every vote ends as another's do, unless its key signed a receipt", async () => {
  const causeOf = (impliedMaturities: unknown[], pins = mainnet, verified = 0) =>
    wrongTrustIn(factsWith({ impliedMaturities }), [], receipts(verified, 0), pins);
  expect(causeOf([16, 16])).toMatch(/pass --network testnet3 \(or simnet\)$/);
  expect(causeOf([256], simnet, 1)).toMatch(/pass --network mainnet$/);
  expect(causeOf([16], mainnet, 1)).toBeUndefined();
  expect(causeOf([16], await resolvePins({ network: 'hcash' }))).toBeUndefined();
  for (const implied of [[], [256], [16, 256], [undefined]])
    expect(causeOf(implied)).toBeUndefined();
});

it("blames the network if no journal was read and all lie in another's folder", () => {
  const journal = (plugin: string, code = 'network.mismatch') =>
    ({ code, path: `${KEY}/1/plugins/${plugin}/ballot.journal` }) as Finding;
  const causeOf = (findings: Finding[], read = {}) => {
    const counts = { ...factsWith().counts, ...read };
    return wrongTrustIn(factsWith({ counts }), findings, undefined, mainnet);
  };
  const misplaced = [journal('HcashOrg'), { code: 'network.mismatch' } as Finding];
  expect(causeOf(misplaced)).toContain('pass --network hcash (or hcash-testnet)');
  for (const kind of ['comments', 'likes', 'ballotLines'])
    expect(causeOf(misplaced, { [kind]: 1 })).toBeUndefined();
  expect(causeOf([journal('HcashOrg'), journal('other')])).toBeUndefined();
  expect(causeOf([journal('HcashOrg', 'file.unknown')])).toBeUndefined();
});
