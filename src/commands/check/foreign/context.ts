/** What all readers of foreign files share: loose JSON, and the token of the file's proposal. */
import { checkToken } from '../../../checks/context.js';
import { FormatError } from '../../../findings/errors.js';
import { statement, type Statement } from '../../../findings/statement.js';
import { quote, shortToken } from '../../../findings/text.js';
import type { FileContext, ProposalContext } from '../file-context.js';

export type Fields = Record<string, unknown>;

export type ForeignInput = Fields | unknown[] | string;

/** The keys of an object; none for anything else. */
export function fieldsOf(value: unknown): Fields {
  return typeof value === 'object' && value !== null ? (value as Fields) : {};
}

/** Signed texts have no separators, so only a token's fixed length says where it ends. */
export function refuseMalformedTokens(tokens: readonly string[]): void {
  const malformed = tokens.find((token) => !/^(?:[0-9a-f]{16}|[0-9a-f]{64})$/.test(token));
  if (malformed !== undefined) {
    throw new FormatError(`the token ${quote(malformed)} is not 16 or 64 hex digits`);
  }
}

/** The context for a file whose entries have these tokens. The first names the proposal. */
export function proposalContext(context: FileContext, tokens: readonly string[]): ProposalContext {
  refuseMalformedTokens(tokens);
  return { ...context, token: tokens[0] ?? '' };
}

/** How a finding names a record, since a file may list many. */
export function recordName({ token }: ProposalContext): string {
  return `record ${shortToken(token)}`;
}

export function proposalStatement({ token }: ProposalContext): Statement {
  return statement('Proposal', token || 'none: the file holds nothing to check');
}

/** For a file whose entries get no check of their own that would compare their tokens. */
export function checkSameProposal(file: FileContext, tokens: readonly string[]): Statement {
  const context = proposalContext(file, tokens);
  for (const token of new Set(tokens)) checkToken(context, token, context.place);
  return proposalStatement(context);
}
