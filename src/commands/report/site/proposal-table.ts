/** The overview's table. It is complete without a script; `table.js` adds sorting and searching. */
import { compareText } from '../../../findings/catalogue.js';
import { formatCount, shortToken } from '../../../findings/text.js';
import type { Row } from '../../../tables/tables.js';
import { markup, type Content, type Html } from './html.js';
import { badge, bar, day, empty, nameOf, NONE, pageOf, percent, person, stateOf } from './parts.js';

type Listed = Row<'proposals'>;

interface TableColumn {
  title: string;
  classes: string;
  /** What it is sorted by. A null goes last. */
  value(row: Listed): string | number | null;
  cell(row: Listed): Content;
}

const dateOf = (row: Listed): string | null => row.published_at ?? row.created_at;
const amount = (count: number | null): Content => (count === null ? NONE : formatCount(count));

/** Where the approval beside it does not explain the outcome. */
function whyRejected({ outcome, quorum_met: quorate, pass_met: passes }: Listed): Content {
  const why = quorate === false ? 'below quorum' : quorate && passes && 'lost its runoff';
  return outcome === 'rejected' && why && markup`<span class="why">${why}</span>`;
}

const COLUMNS: TableColumn[] = [
  {
    title: 'Proposal',
    classes: 'name',
    value: nameOf,
    cell: (row) => markup`<a href="${pageOf(row.token)}"><bdi>${nameOf(row)}</bdi></a>
      <span class="byline"><code>${shortToken(row.token)}</code> ${person(row)}
      ${row.is_rfp && markup`<span class="tag">RFP</span>`}${row.rfp_token !== null && markup`<span class="tag">RFP submission</span>`}
      ${row.has_errors && markup`<span class="badge error">has errors</span>`}</span>`,
  },
  {
    title: 'Outcome',
    classes: '',
    value: stateOf,
    cell: (row) => [badge(stateOf(row)), whyRejected(row)],
  },
  { title: 'Published', classes: 'wide-only', value: dateOf, cell: (row) => day(dateOf(row)) },
  {
    title: 'Approval',
    classes: 'number approval-cell',
    value: (row) => row.approval,
    cell: ({ approval, yes, no }) => [
      approval !== null && bar({ yes: yes ?? 0, no: no ?? 0 }),
      percent(approval),
    ],
  },
  {
    title: 'Turnout',
    classes: 'number wide-only',
    value: (row) => row.turnout,
    cell: (row) => percent(row.turnout),
  },
  {
    title: 'Votes',
    classes: 'number wide-only',
    value: (row) => row.total_votes,
    cell: (row) => amount(row.total_votes),
  },
  {
    title: 'Comments',
    classes: 'number wide-only',
    value: (row) => row.comment_count,
    cell: (row) => amount(row.comment_count),
  },
];

export function proposalTable(proposals: readonly Listed[]): Html {
  if (proposals.length === 0) return empty('There is no proposal to show.');
  const newestFirst = proposals.toSorted((a, b) => compareText(dateOf(b) ?? '', dateOf(a) ?? ''));
  const states = [...new Set(proposals.map(stateOf))].sort();
  const heads = COLUMNS.map(
    ({ title, classes }) =>
      markup`<th scope="col" class="${classes}" ${title === 'Published' && markup`aria-sort="descending"`}><button type="button">${title}</button></th>`,
  );
  const rows = newestFirst.map((row) => {
    const cells = COLUMNS.map(
      (c) => markup`<td class="${c.classes}" data-value="${c.value(row)}">${c.cell(row)}</td>`,
    );
    return markup`<tr data-token="${row.token}" data-state="${stateOf(row)}">${cells}</tr>`;
  });
  return markup`<div class="card flush">
    <div class="controls" hidden>
      <input type="search" id="search" placeholder="Search by name, token or author" aria-label="Search the proposals">
      <select id="state" aria-label="Outcome"><option value="">All outcomes</option>${states.map((state) => markup`<option>${state}</option>`)}</select>
      <output id="shown" class="faint"></output>
    </div>
    <div class="scroll"><table id="proposal-table"><thead><tr>${heads}</tr></thead><tbody>${rows}</tbody></table></div>
  </div>`;
}
