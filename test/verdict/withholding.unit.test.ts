import { expect, it } from 'vitest';
import type { Finding } from '../../src/findings/finding.js';
import { withholdFindings } from '../../src/verdict/withholding.js';

const [PRIVATE, OTHER] = ['a', 'b'].map((digit) => digit.repeat(64));
const finding = (severity: string, fields: object) =>
  ({ code: 'file.missing', severity, message: '', ...fields }) as Finding;

it('counts, and never shows, the findings that name a private record in any way', () => {
  const shown = finding('error', { token: 'c'.repeat(64) });
  const findings = [
    shown,
    finding('error', { token: PRIVATE, count: 5 }),
    finding('error', { path: `${PRIVATE.slice(0, 16)}/record.json` }),
    finding('warning', { message: `it links to ${PRIVATE}` }),
    finding('note', { token: PRIVATE }),
  ];
  expect(withholdFindings(findings, [OTHER, PRIVATE])).toMatchObject([
    shown,
    { code: 'unpublished.error', severity: 'error', message: expect.stringContaining('6 errors') },
    { code: 'unpublished.warning', message: expect.stringContaining('1 warning;') },
  ]);
  expect(withholdFindings([shown], [PRIVATE])).toEqual([shown]);
});
