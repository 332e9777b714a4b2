/** What differs for a file of today's Politeia: the server's key, and the proposals that it imported. */
import type { CheckName } from '../../../findings/checks.js';
import { statement, type Statement } from '../../../findings/statement.js';
import { isLegacyToken, type ForeignContext } from './context.js';

const HOW_TO_PIN = statement(
  'To pin it',
  "save the site's /api/v1/version, and pass that file as --server-key; Politeia changed its key with tstore, and only the old one is built in",
);

export const IMPORTED = statement(
  'Imported',
  'blank signatures are as legacypoliteia leaves them, but anyone can blank one: trust none of what they covered',
);

/** Takes the built-in key out of `context` unless a token is the old server's. Gives the line that says so. */
export function unpinOldKey(context: ForeignContext, tokens: readonly string[]): Statement[] {
  const isBuiltIn =
    context.options.serverKeyOrigin === 'network' && context.serverKey !== undefined;
  if (!isBuiltIn || tokens.some(isLegacyToken)) return [];
  context.serverKey = undefined;
  return tokens.length > 0 ? [HOW_TO_PIN] : [];
}

interface Entry {
  token: string;
  signature: string;
  receipt: string;
}

/** The importer gives each entry a new token, and blanks both its signature and its receipt. */
export function isBlanked({ token, signature, receipt }: Entry): boolean {
  return /^[0-9a-f]{16}$/.test(token) && signature === '' && receipt === '';
}

/** A discussion can go on after its import, so these are the blank entries before any signed one. */
export function importedAmong<T extends Entry & { timestamp: number }>(
  entries: readonly T[],
): Set<T> {
  const firstSigned = entries.reduce(
    (first, entry) => (isBlanked(entry) ? first : Math.min(first, entry.timestamp)),
    Infinity,
  );
  return new Set(entries.filter((entry) => isBlanked(entry) && entry.timestamp < firstSigned));
}

export function countAsRemoved({ ledger }: ForeignContext, checks: CheckName[], count = 1): void {
  for (const check of checks) ledger.unverifiable(check, 'removedByImport', count);
}
