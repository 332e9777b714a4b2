/** A finding is data: it is known by its code, its place and its values. Its message is for people. */

import { recordOf, unvouched, type FindingCode } from './catalogue.js';
import type { Severity } from './codes/shape.js';
import { compareText } from './text.js';

export interface Place {
  /** Relative to the archive, with forward slashes. */
  path?: string | undefined;
  line?: number | undefined;
}

/**
 * What tells a finding from another of its code, where its place and the bytes there do not. Values
 * are hashes, numbers and fixed words, and never the archive's text. Spell a hash or a number as
 * the message does, because that is where a baseline of version 1 has it.
 */
export type Values = Readonly<Record<string, string | number>>;

export interface Finding extends Place {
  code: FindingCode;
  severity: Severity;
  token?: string | undefined;
  message: string;
  /** Set on the one finding that stands for all those of its code past the listing limit. */
  count?: number | undefined;
  values?: Values | undefined;
  /** The run that wrote a migrated folder found it, and this run cannot find it again. */
  foundAtMigration?: true | undefined;
}

/** The code and place by which a finding is known in any copy, with or without history. */
export function identityOf({ code, token, path, line, count }: Finding): unknown[] {
  return [
    unvouched(code),
    token,
    path,
    recordOf(code)?.rules.lineIsDetail ? undefined : line,
    count,
  ];
}

/** Those of `findings` that are left when each of `others` has cancelled one of the same identity. */
export function withoutMatches(
  findings: readonly Finding[],
  others: readonly Finding[],
): Finding[] {
  const keyOf = (finding: Finding): string => JSON.stringify(identityOf(finding));
  const left = new Map<string, number>();
  for (const key of others.map(keyOf)) left.set(key, (left.get(key) ?? 0) + 1);
  return findings.filter((finding) => {
    const times = left.get(keyOf(finding)) ?? 0;
    left.set(keyOf(finding), times - 1);
    return times <= 0;
  });
}

export function isError({ severity }: Pick<Finding, 'severity'>): boolean {
  return severity === 'error';
}

export function compareFindings(a: Finding, b: Finding): number {
  return (
    compareText(a.token ?? '', b.token ?? '') ||
    Number(a.count !== undefined) - Number(b.count !== undefined) ||
    compareText(a.path ?? '', b.path ?? '') ||
    (a.line ?? 0) - (b.line ?? 0) ||
    compareText(a.code, b.code) ||
    compareText(a.message, b.message)
  );
}

/** The number of findings. Past the listing limit, one entry carries the count of the rest. */
export function totalOf(findings: readonly Finding[]): number {
  return findings.reduce((sum, { count = 1 }) => sum + count, 0);
}
