/** Finds the proposal that a user's query names. No match or message reveals a private record. */
import { selectableTokens, type ArchiveCopy } from '../../archive/input/archive-copy.js';
import { selectTokens } from '../../archive/verification/options.js';
import { RunError } from '../../findings/errors.js';
import { countOf, quote } from '../../findings/text.js';
import { readListing, type ListedProposal } from './listing.js';

export class SeveralMatches extends RunError {
  constructor(
    query: string,
    readonly matches: ListedProposal[],
  ) {
    const count = countOf(matches.length, 'proposal');
    super('usage', `${count} match ${quote(query)}; name one by its token`);
  }
}

/** A short token has seven digits. Fewer can as well be a word, such as "2020" or "add". */
const HAS_TOKEN = /[0-9a-f]{7}/i;

/** With `includeUnpublished`, an unpublished record is found by its token, but never by its name. */
export async function findProposal(
  copy: ArchiveCopy,
  query: string,
  includeUnpublished = false,
): Promise<string> {
  if (query.trim() === '')
    throw new RunError('usage', "the proposal's name is empty; leave it out to list them all");
  const tokens = selectableTokens(copy, false);
  const named = tokens.filter((token) => isNamedBy(query, token));
  // A token outranks a name, since an author could name a proposal after another's token.
  if (HAS_TOKEN.test(query)) {
    const { listed, unreadable, neverPublic } = await readListing(copy, named);
    const unpublished = includeUnpublished ? [...neverPublic, ...copy.branches.keys()] : [];
    const unlisted = [...unreadable, ...unpublished.filter((token) => isNamedBy(query, token))];
    if (unlisted.length > 0)
      return onlyToken([...listed.map(({ token }) => token), ...unlisted], query);
    if (listed.length > 0) return onlyMatch(listed, query);
  }

  const { listed } = await readListing(copy, tokens);
  const words = searchable(query).split(' ');
  const matches = listed.filter(
    ({ token, name }) =>
      named.includes(token) || words.every((word) => searchable(name).includes(word)),
  );
  // An exact match wins, or "A plan" could not be named beside "A plan, revised".
  const exact = matches.filter(({ name }) => searchable(name) === searchable(query));
  if (matches.length > 0) return onlyMatch(exact.length > 0 ? exact : matches, query);
  // This throws the message of `--token`, which explains the tokens of today's site.
  if (HAS_TOKEN.test(query) && words.length === 1) selectTokens([], [query]);
  const cure = 'show without a proposal lists them all';
  throw new RunError('usage', `no proposal's name or token matches ${quote(query)}; ${cure}`);
}

function onlyMatch(matches: ListedProposal[], query: string): string {
  const [match, another] = matches;
  if (!match || another) throw new SeveralMatches(query, matches);
  return match.token;
}

function onlyToken(tokens: string[], query: string): string {
  return selectTokens(tokens, [query])[0] as string;
}

/** Whether `--token` would take the query for this token: as a prefix, a URL or a folder's path. */
function isNamedBy(query: string, token: string): boolean {
  try {
    return onlyToken([token], query) === token;
  } catch (error) {
    if (error instanceof RunError) return false;
    throw error;
  }
}

function searchable(text: string): string {
  return text.normalize('NFKC').toLowerCase().trim().replace(/\s+/g, ' ');
}
