/** What the checker of each foreign input is given. */
import type { Trust } from '../../../checks/context.js';
import type { SignatureUse } from '../../../checks/reuse.js';
import type { Place } from '../../../findings/catalogue.js';
import type { Ledger } from '../../../findings/ledger.js';
import { statement, type Statement } from '../../../findings/statement.js';
import { quote } from '../../../findings/text.js';
import type { Pins } from '../../../verdict/pins.js';

export interface ForeignContext extends Trust {
  ledger: Ledger;
  place: Place;
  options: Pins;
  /** Each good signature of a user, to find one that stands on two things. */
  uses: SignatureUse[];
}

export type Fields = Record<string, unknown>;

export type ForeignInput = Fields | unknown[] | string;

/** The keys of an object; none for anything else. */
export function fieldsOf(value: unknown): Fields {
  return typeof value === 'object' && value !== null ? (value as Fields) : {};
}

/** The old server's tokens are longer, and its users signed other texts than tstore's do. */
export function isLegacyToken(token: string): boolean {
  return token.length === 64;
}

/** Gives the line that names a bundle's one proposal. */
export function checkOneToken(
  { ledger, place }: ForeignContext,
  tokens: readonly string[],
): Statement {
  const [token, other] = new Set(tokens);
  if (token === undefined) return statement('Proposal', 'none: the file holds nothing to check');
  if (other !== undefined) {
    ledger.report(
      'token.mismatch',
      place,
      `it mixes the tokens ${quote(token)} and ${quote(other)}`,
    );
  }
  return statement('Proposal', token);
}
