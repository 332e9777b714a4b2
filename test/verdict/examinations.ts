/** Small examinations for the unit tests of the verdict. */
import type { FindingCode } from '../../src/findings/catalogue.js';
import { Ledger } from '../../src/findings/ledger.js';
import type { ArchiveFacts } from '../../src/verdict/examination.js';

export const KEY = 'ab'.repeat(32);
export const COMMIT = 'c'.repeat(40);

export function ledgerWith(codes: FindingCode[], token?: string): Ledger {
  const ledger = new Ledger(token);
  for (const code of codes) ledger.report(code, {}, 'a message');
  return ledger;
}

export function factsWith(changes: object = {}): ArchiveFacts {
  const counts = { comments: 0, likes: 0, ballotLines: 0 };
  const empty = { coverage: {}, proposals: [], impliedMaturities: [] };
  return {
    growthSince: () => undefined,
    commit: COMMIT,
    evidence: 'none',
    counts,
    ...empty,
    ...changes,
  } as never;
}

export const codesIn = (findings: readonly { code: string }[]) => findings.map(({ code }) => code);
