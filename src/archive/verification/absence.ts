/** How a result accounts for a proposal whose files the input lacks. */
import { CHECKS } from '../../findings/checks.js';
import type { Ledger } from '../../findings/ledger.js';

/** Nobody knows how many items an absent proposal has, but no check may look complete. */
export function countAsAbsent(ledger: Ledger, token: string, message: string): void {
  ledger.report('copy.partial', { path: token }, message);
  for (const check of CHECKS)
    if (!check.startsWith('anchor')) ledger.unverifiable(check, 'notInCopy');
}
