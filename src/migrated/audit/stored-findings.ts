/** Matches a stored report's findings to today's. The release that wrote it may have had fewer checks. */
import { identityOf, unvouched, type Finding } from '../../findings/catalogue.js';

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
  const invented = stored.filter(recurs).filter((finding) => !unmatched.get(keyOf(finding))?.pop());
  const omitted = [...unmatched.values()]
    .flat()
    .filter((f) => FORMAT_1_CODES.has(unvouched(f.code)));
  return { invented, omitted };
}
