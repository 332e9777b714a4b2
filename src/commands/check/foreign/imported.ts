/** Proposals that `legacypoliteia` imported into today's Politeia, with signatures blanked. */
import { checkToken } from '../../../checks/context.js';
import type { CheckName } from '../../../findings/checks.js';
import { statement } from '../../../findings/statement.js';
import { isLegacyToken } from '../entries.js';
import type { ProposalContext } from '../file-context.js';

export const IMPORTED = statement(
  'Imported',
  'blank signatures are as legacypoliteia leaves them, but anyone can blank one: trust none of what they covered',
);

interface Entry {
  token: string;
  signature: string;
  receipt?: string;
}

/**
 * The importer gives each entry a new token, and blanks its signature and its receipt. One blank
 * entry beside signed ones could be anybody's addition, so all must be blank.
 */
export function areImported(entries: readonly Entry[]): boolean {
  const isBlanked = ({ token, signature, receipt = '' }: Entry): boolean =>
    !isLegacyToken(token) && signature === '' && receipt === '';
  return entries.length > 0 && entries.every(isBlanked);
}

/** Counts each of these checks as not made for each entry. */
export function countAsRemoved(
  context: ProposalContext,
  entries: readonly Entry[],
  checks: readonly CheckName[],
): void {
  for (const { token } of entries) checkToken(context, token, context.place);
  for (const check of checks) context.ledger.unverifiable(check, 'removedByImport', entries.length);
}
