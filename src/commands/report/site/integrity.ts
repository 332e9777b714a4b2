/** What was verified, what was not and why, and what was found. */
import type { Finding, Severity } from '../../../findings/catalogue.js';
import {
  REASONS,
  type ArchiveCheck,
  type CheckCounts,
  type Reason,
} from '../../../findings/checks.js';
import type { Covered, Report } from '../../../findings/report.js';
import { countOf, formatCount } from '../../../findings/text.js';
import { markup, type Content, type Html } from './html.js';
import { bar, hash, NONE, shortText } from './parts.js';

type Checks = Partial<Record<ArchiveCheck, CheckCounts>>;

const LABELS: Record<ArchiveCheck, string> = {
  merkle: 'Files against their merkle root',
  author: "Authors' signatures",
  statusChange: 'Status changes',
  authorization: 'Authorizations',
  voteStart: 'Vote starts',
  comment: 'Comments',
  like: 'Likes',
  censor: 'Censorings',
  receipt: "The server's receipts",
  voteSigner: 'Votes signed by their ticket',
  eligibility: 'Votes by eligible tickets',
  history: 'Files against git history',
  anchor: 'Anchors against their commits',
  anchorProof: 'dcrtime proofs',
  anchorTransaction: 'Anchor transactions',
  anchorBlock: 'Anchors in blocks of the chain',
  snapshot: 'Ticket lists against the chain',
};
const SEVERITIES: Severity[] = ['error', 'warning', 'note'];
const LISTED = 8;

const entriesOf = (checks: Checks): [ArchiveCheck, CheckCounts][] =>
  Object.entries(checks) as [ArchiveCheck, CheckCounts][];

/** A finding can stand for many that are not listed. */
const weigh = (findings: readonly Finding[]): number =>
  findings.reduce((all, finding) => all + (finding.count ?? 1), 0);

/** It never shows what was verified without what was not. */
export function verdictPanel({ checks, findings }: Report): Html {
  const sum = (verdict: 'verified' | 'failed' | 'unverifiable'): number =>
    entriesOf(checks).reduce((all, [, counts]) => all + counts[verdict], 0);
  const [verified, failed, unverifiable] = [sum('verified'), sum('failed'), sum('unverifiable')];
  const [errors = 0, warnings = 0] = SEVERITIES.map((s) =>
    weigh(findings.filter((f) => f.severity === s)),
  );
  return markup`<a class="verdict ${errors > 0 ? 'bad' : 'good'}" href="#integrity">
    <span class="headline"><strong>${errors > 0 ? `${countOf(errors, 'error')} found` : 'No errors found'}</strong> ${warnings > 0 && markup`<span>${countOf(warnings, 'warning')}</span>`}</span>
    ${bar({ verified, unverifiable, failed })}
    <span class="legend">
      <span class="key verified">${formatCount(verified)} verified</span>
      <span class="key unverifiable">${formatCount(unverifiable)} not checked</span>
      <span class="key failed">${formatCount(failed)} failed</span>
    </span>
  </a>`;
}

export function checkTable(checks: Checks): Html {
  const cell = (count: number, tone: string): Html =>
    markup`<td class="number ${tone}">${count === 0 ? NONE : formatCount(count)}</td>`;
  const rows = entriesOf(checks).map(
    ([name, { verified, failed, unverifiable }]) => markup`<tr data-check="${name}">
      <th scope="row" title="${name}">${LABELS[name]}</th>
      ${cell(verified, 'verified')}${cell(unverifiable, 'unverifiable')}${cell(failed, 'failed')}
      <td class="wide-only share">${bar({ verified, unverifiable, failed })}</td>
    </tr>`,
  );
  return markup`<div class="scroll"><table class="checks-table">
    <thead><tr><th>Check</th><th class="number">Verified</th><th class="number">Not checked</th><th class="number">Failed</th><td class="wide-only share"></td></tr></thead>
    <tbody>${rows}</tbody>
  </table></div>`;
}

export function integritySummary(report: Report): Html {
  const { source, coverage } = report;
  const covered = (label: string, { anchored, unanchored }: Covered): Html =>
    markup`<div class="covered"><span>${label}</span><span class="faint">${formatCount(anchored)} of ${formatCount(anchored + unanchored)}</span>${bar({ verified: anchored, rest: unanchored })}</div>`;
  return markup`<div class="grid lead">
      <div class="card"><h3>Checks</h3>${checkTable(report.checks)}</div>
      <div class="stack">
        <div class="card"><h3>Not checked, and why</h3>${unchecked(report)}</div>
        <div class="card"><h3>Covered by a confirmed anchor</h3>
          ${covered('Files', coverage.files)}${covered('Comments, likes and censorings', coverage.commentLines)}${covered('Ballot lines', coverage.ballotLines)}
        </div>
        <div class="card"><h3>Source</h3><dl class="terms">
          <dt>Network</dt><dd>${source.network}</dd>
          <dt>Commit</dt><dd>${hash(source.commit)}</dd>
          <dt>History</dt><dd>${source.history}</dd>
          <dt>Server key</dt><dd>${source.serverKey ? hash(source.serverKey) : 'not known'}</dd>
        </dl></div>
      </div>
    </div>
    ${findingList(report.findings, '')}`;
}

function unchecked({ checks }: Report): Content {
  const byReason = new Map<string, string[]>();
  for (const [name, { reasons = {} }] of entriesOf(checks)) {
    for (const [reason, count] of Object.entries(reasons)) {
      byReason.set(reason, [
        ...(byReason.get(reason) ?? []),
        `${LABELS[name]} (${formatCount(count)})`,
      ]);
    }
  }
  const items = [...byReason].map(
    ([reason, held]) =>
      markup`<li><strong>${held.join(', ')}:</strong> ${REASONS[reason as Reason].split(';')[0]}.</li>`,
  );
  return items.length > 0
    ? markup`<ul class="reasons">${items}</ul>`
    : markup`<p>Every check was made.</p>`;
}

export function findingList(findings: readonly Finding[], root: string): Html | false {
  const groups = SEVERITIES.flatMap((severity) => {
    const codes = new Set(findings.filter((f) => f.severity === severity).map(({ code }) => code));
    return [...codes].sort().map((code) => {
      const group = findings.filter((finding) => finding.code === code);
      const listed = group.filter(({ count }) => count === undefined).slice(0, LISTED);
      const rest = weigh(group) - listed.length;
      return markup`<details class="finding" ${severity === 'error' && 'open'}>
        <summary><span class="badge ${severity}">${severity}</span> <code>${code}</code> <span class="faint">${formatCount(weigh(group))}</span></summary>
        <ul>${listed.map(findingItem)}${rest > 0 && markup`<li class="faint">and ${formatCount(rest)} more</li>`}</ul>
      </details>`;
    });
  });
  return (
    groups.length > 0 &&
    markup`<div class="card"><h3>Findings</h3><p class="faint">The full list is in <a href="${root}report.json">report.json</a>.</p>${groups}</div>`
  );
}

function findingItem({ path, line, message }: Finding): Html {
  const place = path?.replace(/^([0-9a-f]{7})[0-9a-f]{57}/, '$1');
  return markup`<li>${place && markup`<code>${shortText(place)}${line && `:${line}`}</code> `}${shortText(withoutFlags(message), 400)}</li>`;
}

/** What follows a semicolon is advice for whoever runs the command, which a visitor cannot take. */
export function withoutFlags(message: string): string {
  return message
    .replace(/; [^;"]* --[a-z][^;"]*$/, '')
    .replace(/ in --evidence\b/, ' in the evidence');
}
