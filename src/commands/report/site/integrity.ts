/** What was verified, what was not and why, and what was found. */
import type { LeftOut } from '../../../archive/verification/selection.js';
import { recordOf } from '../../../findings/catalogue.js';
import type { ArchiveCheck, CheckCounts, Reason, Verdict } from '../../../findings/checks.js';
import type { Severity } from '../../../findings/codes/shape.js';
import { totalOf, type Finding } from '../../../findings/finding.js';
import type { Covered, Report } from '../../../findings/report.js';
import { countOf, formatCount, shortToken } from '../../../findings/text.js';
import { checkLabel, reasonWords } from '../../../findings/words/words.js';
import { basisStatement } from './basis.js';
import type { SiteContext } from './context.js';
import { foldedCheckExplanations, forVisitors, namesFlag, withoutFlags } from './explanations.js';
import { markup, type Content, type Html } from './html.js';
import { bar, hash, NONE, scrollable, shortText } from './parts.js';
import { FRONT_PAGE, type Root } from './paths.js';

type Checks = Partial<Record<ArchiveCheck, CheckCounts>>;

const SEVERITIES: Severity[] = ['error', 'warning', 'note'];
const MAX_LISTED_PER_CODE = 8;
const WHY_LEFT_OUT: Record<LeftOut['reason'], string> = {
  errors: 'it has errors',
  collision: "its short token collides with another's",
  unavailable: 'this copy lacks its files',
};

const entriesOf = (checks: Checks): [ArchiveCheck, CheckCounts][] =>
  Object.entries(checks) as [ArchiveCheck, CheckCounts][];

/** The overview's headline. The count of verified items always has the unchecked ones beside it. */
export function verdictPanel({ checks, findings }: Report): Html {
  const sum = (verdict: Verdict): number =>
    entriesOf(checks).reduce((all, [, counts]) => all + counts[verdict], 0);
  const [verified, failed, unverifiable] = [sum('verified'), sum('failed'), sum('unverifiable')];
  const [errors = 0, warnings = 0] = SEVERITIES.map((s) =>
    totalOf(findings.filter((f) => f.severity === s)),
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
      <th scope="row" title="${name}">${checkLabel(name)}</th>
      ${cell(verified, 'verified')}${cell(unverifiable, 'unverifiable')}${cell(failed, 'failed')}
      <td class="wide-only share">${bar({ verified, unverifiable, failed })}</td>
    </tr>`,
  );
  return scrollable(
    'Checks',
    markup`<table class="checks-table">
    <thead><tr><th>Check</th><th class="number">Verified</th><th class="number">Not checked</th><th class="number">Failed</th><td class="wide-only share"></td></tr></thead>
    <tbody>${rows}</tbody>
  </table>`,
  );
}

export function integritySummary(context: SiteContext): Html {
  const { report } = context;
  const { source, coverage } = report;
  const covered = (label: string, { anchored, unanchored }: Covered): Html =>
    markup`<div class="covered"><span>${label}</span><span class="faint">${formatCount(anchored)} of ${formatCount(anchored + unanchored)}</span>${bar({ verified: anchored, rest: unanchored })}</div>`;
  return markup`<div class="grid lead">
      <div class="card"><h3>Checks</h3>${checkTable(report.checks)}${foldedCheckExplanations(entriesOf(report.checks).map(([name]) => name))}</div>
      <div class="stack">
        <div class="card"><h3>Not checked, and why</h3>${uncheckedReasons(report)}</div>
        <div class="card"><h3>Covered by a confirmed anchor</h3>
          ${covered('Files', coverage.files)}${covered('Comments, likes and censorings', coverage.commentLines)}${covered('Ballot lines', coverage.ballotLines)}
        </div>
        <div class="card"><h3>Source</h3><dl class="terms">
          <dt>Network</dt><dd>${source.network}</dd>
          <dt>Commit</dt><dd>${hash(source.commit)}</dd>
          <dt>History</dt><dd>${source.history}</dd>
          <dt>Server key</dt><dd>${source.serverKey ? hash(source.serverKey) : 'not known'}</dd>
        </dl>${basisStatement(context)}</div>
      </div>
    </div>
    ${overviewFindings(context)}`;
}

/** A proposal that is left out has no page, so the overview has a list of its own for it. */
function overviewFindings({ report: { findings }, leftOut }: SiteContext): Content {
  const absent = leftOut.map(({ token }) => token);
  const ownLists = absent.map((token) => {
    const own = findings.filter((finding) => finding.token === token);
    const list = findingList(own, '', `Findings of ${shortToken(token)}, which is left out`);
    return list && markup`<div id="findings-${token}">${list}</div>`;
  });
  return [
    findingList(
      findings.filter(({ token = '' }) => !absent.includes(token)),
      '',
    ),
    ownLists,
  ];
}

/** A fault of a whole migrated folder leaves out proposals that have no findings of their own. */
export function whyLeftOut({ token, reason }: LeftOut, { findings }: Report, root: Root): Html {
  const id = findings.some((f) => f.token === token) ? `findings-${token}` : 'integrity';
  return markup`${WHY_LEFT_OUT[reason]}. See <a href="${root}${root && FRONT_PAGE}#${id}">the findings</a>.`;
}

function uncheckedReasons({ checks }: Report): Content {
  const checksByReason = new Map<string, string[]>();
  for (const [name, { reasons = {} }] of entriesOf(checks)) {
    for (const [reason, count] of Object.entries(reasons)) {
      const { why } = reasonWords(reason as Reason, name);
      const label = `${checkLabel(name)} (${formatCount(count)})`;
      checksByReason.set(why, [...(checksByReason.get(why) ?? []), label]);
    }
  }
  const items = [...checksByReason].map(
    ([why, labels]) => markup`<li><strong>${labels.join(', ')}.</strong> ${forVisitors(why)}</li>`,
  );
  return items.length > 0
    ? markup`<ul class="reasons">${items}</ul>`
    : markup`<p>Every check was made.</p>`;
}

export function findingList(
  findings: readonly Finding[],
  root: Root,
  title = 'Findings',
): Html | false {
  const groups = SEVERITIES.flatMap((severity) => {
    const ofSeverity = findings.filter((finding) => finding.severity === severity);
    const codes = [...new Set(ofSeverity.map(({ code }) => code))].sort();
    return codes.map((code) => findingGroup(ofSeverity.filter((f) => f.code === code)));
  });
  return (
    groups.length > 0 &&
    markup`<div class="card"><h3>${title}</h3><p class="faint">The full list is in <a href="${root}report.json">report.json</a>.</p>${groups}</div>`
  );
}

/** The findings of one code. While the group is folded, it shows the first one's message. */
function findingGroup(group: readonly Finding[]): Html {
  const listed = group.filter(({ count }) => count === undefined).slice(0, MAX_LISTED_PER_CODE);
  const { severity, code, message } = (listed[0] ?? group[0]) as Finding;
  const words = recordOf(code);
  // The sentences of a meaning build on each other, so it is shown whole or not at all.
  const meaning = words && !namesFlag(words.meaning) && words.meaning;
  const rest = totalOf(group) - listed.length;
  return markup`<details class="finding" ${severity === 'error' && 'open'}>
    <summary><span class="badge ${severity}">${severity}</span> ${words && markup`<strong>${forVisitors(words.title)}</strong>`} <code class="faint">${code}</code> <span class="faint">×&nbsp;${formatCount(totalOf(group))}</span>
      <span class="sentence">${totalOf(group) > 1 && 'For example: '}${messageText(message)}</span></summary>
    ${meaning && markup`<p>${forVisitors(meaning)}</p>`}
    <ul>${listed.map(findingItem)}${rest > 0 && markup`<li class="faint">and ${formatCount(rest)} more</li>`}</ul>
  </details>`;
}

function findingItem({ path, line, message }: Finding): Html {
  const place = path?.replace(/^(journals\/)?([0-9a-f]{7})[0-9a-f]{57}/, '$1$2');
  return markup`<li>${place && markup`<code>${shortText(place)}${line && `:${line}`}</code> `}${messageText(message)}</li>`;
}

function messageText(message: string): string {
  return shortText(withoutFlags(message), 400);
}
