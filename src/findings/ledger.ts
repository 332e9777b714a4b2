/** Where checks write their results: exact counts, and a bounded list of findings. */
import { createHash, type Hash } from 'node:crypto';
import { severityOf, unvouched, type FindingCode } from './catalogue.js';
import type { CheckCounts, CheckName, Reason, Verdict } from './checks.js';
import { isError, withoutMatches, type Finding, type Place, type Values } from './finding.js';
import { REASONS } from './words/reasons.js';

/** Findings listed for one code in one proposal. The rest are counted in one more finding. */
export const LISTED_PER_CODE = 100;

/** Where a finding is, and the values that tell it from others there. */
export interface PlaceWithValues extends Place {
  values?: Values | undefined;
}

export interface Failure extends PlaceWithValues {
  code: FindingCode;
  message: string;
}

/** An error, unless history turns out to vouch for the entry. `code` is what it then gets. */
export interface Doubt extends Failure {
  /** Takes back the verdicts that the entry was given. */
  overturn?: () => void;
  /** The server would have refused the entry, so it is an error whatever history says. */
  isImpossible?: boolean | undefined;
  /** Paths of files that history must also show to be left over from before an edit. */
  leftovers?: readonly string[];
}

/** What is learnt about a finding after it was made, from content that takes time to read. */
export interface Detail {
  line?: number | undefined;
  text: string;
}

interface Group {
  listed: Finding[];
  omitted: number;
  /**
   * Hashes of the omitted findings, so that a baseline cannot accept others in their place.
   * `messages` serves an entry of version 1 that has only its fingerprint left.
   */
  hashes?: Record<'values' | 'messages', Hash>;
}

export class Ledger {
  private readonly groups = new Map<FindingCode, Group>();
  private readonly counts = new Map<CheckName, CheckCounts>();

  private readonly errorPaths = new Set<string | undefined>();
  private readonly doubts: Doubt[] = [];
  private readonly details = new Map<string, Detail[]>();

  /** `recorded` are a migrated folder's findings. Those that this run does not find again are kept. */
  constructor(
    readonly token?: string,
    private readonly recorded: readonly Finding[] = [],
  ) {}

  report(code: FindingCode, { path, line, values }: PlaceWithValues, message: string): void {
    const severity = severityOf(code);
    if (severity === 'error') this.errorPaths.add(path);
    let group = this.groups.get(code);
    if (!group) this.groups.set(code, (group = { listed: [], omitted: 0 }));
    if (group.listed.length < LISTED_PER_CODE) {
      group.listed.push({ code, severity, token: this.token, path, line, message, values });
    } else {
      group.omitted++;
      group.hashes ??= { values: createHash('sha256'), messages: createHash('sha256') };
      group.hashes.values.update(JSON.stringify([path, line, values]));
      group.hashes.messages.update(`${path}\0${line}\0${message}\0`);
    }
  }

  /** Details are matched to the findings of the same code and path in the order in which both came. */
  addDetail(code: FindingCode, path: string, detail: Detail): void {
    const key = `${code} ${path}`;
    this.details.set(key, [...(this.details.get(key) ?? []), detail]);
  }

  doubt(doubt: Doubt): void {
    this.doubts.push(doubt);
  }

  /** Turns each doubt into a finding. A doubt that is not yet settled counts as an error. */
  settle(isVouched: (doubt: Doubt) => boolean = () => false): void {
    for (const doubt of this.doubts.splice(0)) {
      const vouched = !doubt.isImpossible && isVouched(doubt);
      this.report(vouched ? doubt.code : unvouched(doubt.code), doubt, doubt.message);
      if (!vouched) doubt.overturn?.();
    }
  }

  /** Counts a verified item as failed after all, because a later check has refuted it. */
  overturn(check: CheckName, verdict: Verdict): Verdict {
    if (verdict !== 'verified') return verdict;
    this.countsOf(check).verified--;
    return this.failed(check);
  }

  verified(check: CheckName, count = 1): Verdict {
    this.countsOf(check).verified += count;
    return 'verified';
  }

  /** Omit `failure` only if its cause is reported elsewhere. */
  failed(check: CheckName, failure?: Failure): Verdict {
    this.countsOf(check).failed++;
    if (failure) this.report(failure.code, failure, failure.message);
    return 'failed';
  }

  unverifiable(check: CheckName, reason: Reason, count = 1): Verdict {
    if (count > 0) {
      const counts = this.countsOf(check);
      counts.unverifiable += count;
      counts.reasons = { ...counts.reasons, [reason]: (counts.reasons?.[reason] ?? 0) + count };
    }
    return 'unverifiable';
  }

  judge(check: CheckName, holds: boolean, failure: Failure): Verdict {
    return holds ? this.verified(check) : this.failed(check, failure);
  }

  corroborated(count: number): void {
    const counts = this.countsOf('voteSigner');
    counts.corroborated = (counts.corroborated ?? 0) + count;
  }

  get hasErrors(): boolean {
    return this.hasErrorsAt(() => true);
  }

  /** Whether any error has a path that `matters`, even an error past the listing limit. */
  hasErrorsAt(matters: (path: string | undefined) => boolean): boolean {
    const others = [...this.doubts, ...this.passedOn().filter(isError)];
    return [...this.errorPaths, ...others.map(({ path }) => path)].some(matters);
  }

  findings(): Finding[] {
    return [...this.ownFindings(), ...this.passedOn()];
  }

  private passedOn(): Finding[] {
    return this.recorded.length > 0 ? withoutMatches(this.recorded, this.ownFindings()) : [];
  }

  private ownFindings(): Finding[] {
    const { token } = this;
    const doubted = this.doubts.map(({ code, path, line, message, values }): Finding => {
      return { code: unvouched(code), severity: 'error', token, path, line, message, values };
    });
    const reported = [...this.groups].flatMap(([code, { listed, omitted, hashes }]) => {
      if (!hashes) return listed;
      const digestOf = (hash: Hash): string => hash.copy().digest('hex').slice(0, 16);
      const message = `${omitted} more of this code are not listed (their digest is ${digestOf(hashes.messages)})`;
      const rest = { code, severity: severityOf(code), token, message, count: omitted };
      return [...listed, { ...rest, values: { digest: digestOf(hashes.values) } }];
    });
    return this.withDetails([...reported, ...doubted]);
  }

  private withDetails(findings: Finding[]): Finding[] {
    const unused = new Map([...this.details].map(([key, details]) => [key, [...details]]));
    return findings.map((finding) => {
      const detail = unused.get(`${finding.code} ${finding.path}`)?.shift();
      if (!detail) return finding;
      const message = `${finding.message}; ${detail.text}`;
      return { ...finding, line: finding.line ?? detail.line, message };
    });
  }

  /** The counts of one check over several ledgers, with keys in a stable order. */
  static total(ledgers: readonly Ledger[], check: CheckName): CheckCounts {
    const all = ledgers.flatMap((ledger) => ledger.counts.get(check) ?? []);
    const sum = (of: (counts: CheckCounts) => number | undefined): number =>
      all.reduce((total, counts) => total + (of(counts) ?? 0), 0);
    const reasons = REASONS.map(
      (reason) => [reason, sum((counts) => counts.reasons?.[reason])] as const,
    ).filter(([, count]) => count > 0);
    return {
      verified: sum((counts) => counts.verified),
      failed: sum((counts) => counts.failed),
      unverifiable: sum((counts) => counts.unverifiable),
      ...(reasons.length > 0 && { reasons: Object.fromEntries(reasons) }),
      ...(check === 'voteSigner' && { corroborated: sum((counts) => counts.corroborated) }),
    };
  }

  private countsOf(check: CheckName): CheckCounts {
    let counts = this.counts.get(check);
    if (!counts) this.counts.set(check, (counts = { verified: 0, failed: 0, unverifiable: 0 }));
    return counts;
  }
}
