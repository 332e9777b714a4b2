/** A stored report's findings against today's, of which its release may have known only some. */
import { unvouched, type Finding } from '../../findings/catalogue.js';
import { factsIn } from '../../findings/text.js';

type AnyFinding = Omit<Finding, 'code'> & { code: string };

/** These tell of the copy, the evidence folder or the demands of one run, and cannot recur. */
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

/** `invented`: stored, and not found today. `omitted`: found today, and due in any such report. */
export function matchFindings(
  stored: readonly AnyFinding[],
  fresh: readonly AnyFinding[],
): Record<'invented' | 'omitted', AnyFinding[]> {
  const recurs = ({ code }: AnyFinding): boolean => !OF_ONE_RUN.test(code);
  const keyOf = (finding: AnyFinding): string =>
    JSON.stringify([
      unvouched(finding.code),
      finding.token,
      finding.path,
      finding.line,
      finding.count,
    ]);
  const unmatched = new Map<string, AnyFinding[]>();
  for (const finding of fresh.filter(recurs)) {
    unmatched.set(keyOf(finding), [...(unmatched.get(keyOf(finding)) ?? []), finding]);
  }
  const invented = stored.filter(recurs).filter((finding) => {
    const candidates = unmatched.get(keyOf(finding)) ?? [];
    const match = candidates.findIndex((candidate) => bearsOut(candidate, finding));
    if (match >= 0) candidates.splice(match, 1);
    return match < 0;
  });
  const omitted = [...unmatched.values()]
    .flat()
    .filter((f) => FORMAT_1_CODES.has(unvouched(f.code)));
  return { invented, omitted };
}

/** A message may be reworded, which also changes the digest of those past the listing limit. */
function bearsOut(fresh: AnyFinding, stored: AnyFinding): boolean {
  const facts = new Set(factsIn(fresh.message));
  return stored.count !== undefined || factsIn(stored.message).every((fact) => facts.has(fact));
}
