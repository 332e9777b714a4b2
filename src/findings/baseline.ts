/**
 * Known findings. A fingerprint holds a finding's identity, its values and the bytes that it is
 * about, so that a second alteration in the same place is a new finding.
 * docs/reference/ci.md states the rules.
 */

import { createHash } from 'node:crypto';
import { recordOf } from './catalogue.js';
import { identityOf, type Finding } from './finding.js';
import { compareText } from './text.js';

export const BASELINE_KIND = 'politeia-archive baseline';
export const BASELINE_VERSION = 2;

/** By finding: a digest of the bytes that it is about, or undefined if it is about no file. */
export type FindingBytes = ReadonlyMap<Finding, string | undefined>;

export interface BaselineEntry {
  fingerprint: string;
  /** Read only in a baseline of version 1. */
  message?: string | undefined;
}

/** Gives the fingerprints under which a baseline of one version could hold a finding. */
export type Fingerprinter = (finding: Finding, bytes: string | undefined) => string[];

/** Notes fail no run, so they need no accepting. */
export function canBeAccepted({ code }: Finding): boolean {
  const rules = recordOf(code)?.rules;
  return rules !== undefined && rules.severity !== 'note' && rules.acceptable;
}

export function fingerprintFinding(finding: Finding, bytes: string | undefined): string {
  const values = Object.entries(finding.values ?? {}).sort(([a], [b]) => compareText(a, b));
  return hashOfJson([...identityOf(finding), bytes, values]);
}

export function hashOfJson(parts: unknown[]): string {
  return createHash('sha256').update(JSON.stringify(parts)).digest('hex');
}

/** Each entry accepts one finding. */
export function acceptedFindings(
  findings: FindingBytes,
  entries: readonly BaselineEntry[],
  fingerprintsOf: Fingerprinter = (finding, bytes) => [fingerprintFinding(finding, bytes)],
): Set<Finding> {
  const left = new Map<string, number>();
  for (const { fingerprint } of entries) left.set(fingerprint, (left.get(fingerprint) ?? 0) + 1);
  const accepted = new Set<Finding>();
  for (const [finding, bytes] of findings) {
    const known = fingerprintsOf(finding, bytes).find((fingerprint) => left.get(fingerprint));
    if (known === undefined) continue;
    left.set(known, (left.get(known) ?? 0) - 1);
    accepted.add(finding);
  }
  return accepted;
}
