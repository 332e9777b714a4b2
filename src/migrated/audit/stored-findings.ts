/** Matches a stored report's findings to today's. The release that wrote it may have had fewer checks. */
import { identityOf, unvouched, type Finding } from '../../findings/catalogue.js';
import { factsIn } from '../../findings/text.js';

type AnyFinding = Omit<Finding, 'code'> & { code: string };

/** Codes about one run's copy, evidence folder or demands, which a later run cannot find again. */
const OF_ONE_RUN =
  /^(?:copy\.|evidence\.|check\.|unpublished\.|history\.(?:corrupt|unexpectedCommit|unpinned)$)/;

/** What every report of format 1 must list. Never add to this: older reports lack a later code. */
const FORMAT_1_CODES: ReadonlySet<string> = new Set(
  Object.entries({
    anchor: 'commitMissing mismatch proof root transaction unconfirmed uncovered',
    author: 'signature',
    authorization: 'missing otherKey signature',
    censor: 'noComment repeated signature',
    comment: 'duplicate order parent sequence signature',
    file: 'invalid missing unknown unreadable unsafe',
    history: 'added fileChanged journalRewritten merge missing modified proposalVanished',
    journal: 'diverged invalid',
    like: 'noComment signature',
    limit: 'exceeded',
    link: 'unresolved',
    merkle: 'mismatch',
    name: 'mismatch',
    network: 'mismatch',
    receipt: 'invalid wrongKey',
    runoff: 'noWinner oldRuleDiffers tie undetermined',
    snapshot: 'endHeight',
    status: 'mismatch',
    statusChange: 'diverged signature',
    stream: 'unknown',
    token: 'collision mismatch',
    version: 'gap',
    vote: 'duplicate ineligible invalidBit signature signerConflict uncountedBit wrongSigner',
    voteStart: 'missing signature unsignedParameters version',
  }).flatMap(([group, names]) => names.split(' ').map((name) => `${group}.${name}`)),
);

/**
 * `invented` are stored but not found today. `omitted` are found today but not stored, although
 * every release would have reported them.
 */
export function matchFindings(
  stored: readonly AnyFinding[],
  fresh: readonly AnyFinding[],
): Record<'invented' | 'omitted', AnyFinding[]> {
  const recurs = ({ code }: AnyFinding): boolean => !OF_ONE_RUN.test(code);
  const keyOf = (finding: AnyFinding): string => {
    const { code, token, path, line, count } = identityOf(finding);
    return JSON.stringify([code, token, path, line, count]);
  };
  const unmatched = new Map<string, AnyFinding[]>();
  for (const finding of fresh.filter(recurs)) {
    unmatched.set(keyOf(finding), [...(unmatched.get(keyOf(finding)) ?? []), finding]);
  }
  const invented = stored.filter(recurs).filter((finding) => {
    const candidates = unmatched.get(keyOf(finding)) ?? [];
    const match = candidates.findIndex((candidate) => confirms(candidate, finding));
    if (match >= 0) candidates.splice(match, 1);
    return match < 0;
  });
  const omitted = [...unmatched.values()]
    .flat()
    .filter((f) => FORMAT_1_CODES.has(unvouched(f.code)));
  return { invented, omitted };
}

/** Whether today's finding has every fact of the stored one, which may be in other words. */
function confirms(fresh: AnyFinding, stored: AnyFinding): boolean {
  // A finding with a count sums up unlisted ones, and its digest changes with their wording.
  if (stored.count !== undefined) return true;
  // A migrated folder lacks a changed file's earlier content, and so cannot find the line again.
  const lacksContent = fresh.line === undefined && stored.line !== undefined;
  const claimed = lacksContent ? identityOf(stored) : stored;
  if (claimed.line !== undefined && claimed.line !== fresh.line) return false;
  const facts = new Set(factsIn(fresh.message));
  return factsIn(claimed.message).every((fact) => facts.has(fact));
}
