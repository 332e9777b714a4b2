import { expect, it } from 'vitest';
import { checkLink } from '../../../src/checks/record/links.js';
import { Ledger } from '../../../src/findings/ledger.js';

it.each([
  ['rfp', []],
  ['proposal', [['link.unresolved', 'this copy does not show to be an RFP']]],
  ['absent', [['link.unresolved', 'is not in the archive']]],
  ['unknown', [['copy.partial', 'is not in this copy, so that was not checked']]],
] as const)('judges a link whose target is %s', (target, expected) => {
  const ledger = new Ledger();
  checkLink(ledger, { versionFolder: 'a/1', target: 'b' }, target);
  expect(ledger.findings()).toMatchObject(
    expected.map(([code, cause]) => ({
      code,
      path: 'a/1/payload/proposalmetadata.json',
      message: `it links to "b", which ${cause}`,
    })),
  );
});
