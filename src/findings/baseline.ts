/**
 * Known findings. A fingerprint holds a finding's code, its place, and the bytes that it is about,
 * so that a second alteration in the same place is a new finding.
 * docs/reference/ci.md states the rules.
 */
import { createHash } from 'node:crypto';
import { identityOf, type Finding, type FindingCode } from './catalogue.js';
import { factsIn } from './text.js';

export const BASELINE_KIND = 'politeia-archive baseline';
export const BASELINE_VERSION = 1;

/** A digest of what a finding is about; undefined if that is nothing in the archive's files. */
type SubjectOf = (finding: Finding) => Promise<string | undefined>;

/** Only the fingerprint counts. The rest is for whoever reviews the file. */
export interface BaselineEntry extends Omit<Finding, 'severity'> {
  fingerprint: string;
}

const NEVER_ACCEPTED: ReadonlySet<FindingCode> = new Set([
  // These say that one of the user's own pins or demands was not met.
  'check.required',
  'history.unexpectedCommit',
  'history.unpinned',
  'evidence.mismatch',
  // Any number of other faults could hide behind one of these.
  'receipt.wrongKey',
  'limit.exceeded',
  'file.unreadable',
  'file.unsafe',
  'history.corrupt',
  'copy.partial',
  'copy.damagedPart',
  'journal.liveDiverged',
  'unpublished.error',
  'unpublished.warning',
  'copy.incompleteHistory',
  'copy.historyUnreadable',
  // These are about files that can be made again, and whose bytes no fingerprint holds.
  'evidence.invalid',
  'evidence.block',
  'censorship.signature',
  'timestamp.invalid',
  'proof.invalid',
  'renewal.invalid',
]);

/** Notes fail no run, so they need no accepting. */
export function canBeAccepted({ code, severity }: Finding): boolean {
  return severity !== 'note' && !NEVER_ACCEPTED.has(code) && !code.startsWith('output.');
}

/** An entry for each finding that can be accepted. */
export async function entriesFor(
  findings: readonly Finding[],
  subjectOf: SubjectOf,
): Promise<Map<Finding, BaselineEntry>> {
  const entries = new Map<Finding, BaselineEntry>();
  for (const finding of findings.filter(canBeAccepted)) {
    const { code, token, path, line, count, message } = finding;
    const subject = await subjectOf(finding);
    const identity = identityOf(finding);
    // Where no bytes tell two faults apart, every word of the message has to.
    const said = subject === undefined ? identity.message : factsIn(identity.message);
    const fingerprint = createHash('sha256')
      .update(JSON.stringify([identity.code, token, path, identity.line, count, subject, said]))
      .digest('hex');
    entries.set(finding, { fingerprint, code, token, path, line, count, message });
  }
  return entries;
}

export interface Acceptance {
  accepted: ReadonlySet<Finding>;
  /** Fingerprints that no finding of this run has. */
  unused: number;
}

/** Each known fingerprint accepts one finding. */
export function accept(
  entries: ReadonlyMap<Finding, BaselineEntry>,
  known: readonly string[],
): Acceptance {
  const left = new Map<string, number>();
  for (const fingerprint of known) left.set(fingerprint, (left.get(fingerprint) ?? 0) + 1);
  const accepted = new Set<Finding>();
  for (const [finding, { fingerprint }] of entries) {
    const times = left.get(fingerprint) ?? 0;
    if (times === 0) continue;
    left.set(fingerprint, times - 1);
    accepted.add(finding);
  }
  return { accepted, unused: known.length - accepted.size };
}
