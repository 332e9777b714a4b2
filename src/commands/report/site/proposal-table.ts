/** Tables of proposals, complete without a script. `table.js` sorts and searches the overview's. */
import { compareText, formatCount, shortToken } from '../../../findings/text.js';
import type { Row } from '../../../tables/tables.js';
import { isUnfinished, mayBeUnfinished } from '../../../tables/unfinished.js';
import { markup, type Content, type Html } from './html.js';
import {
  badge,
  bar,
  day,
  empty,
  errorBadge,
  nameOf,
  NONE,
  percent,
  person,
  scrollable,
  stateOf,
} from './parts.js';
import { pageOf, SEARCH_PAGE, type Root } from './paths.js';

type Listed = Row<'proposals'>;

interface TableColumn {
  title: string;
  classes: string;
  /** The value that the column is sorted by. A null goes last. */
  value(row: Listed): string | number | null;
  cell(row: Listed, root: Root): Content;
}

const dateOf = (row: Listed): string | null => row.published_at ?? row.created_at;
const amount = (count: number | null): Content => (count === null ? NONE : formatCount(count));

/** A few words under the outcome, where the approval alone would not explain it. */
function remarkOn(row: Listed): Content {
  if (isUnfinished(row)) return false;
  if (mayBeUnfinished(row)) return markup`<span class="why">may be unfinished</span>`;
  const { outcome, quorum_met: quorate, pass_met: passes } = row;
  const why = quorate === false ? 'below quorum' : quorate && passes && 'lost its runoff';
  return outcome === 'rejected' && why && markup`<span class="why">${why}</span>`;
}

const COLUMNS: TableColumn[] = [
  {
    title: 'Proposal',
    classes: 'name',
    value: nameOf,
    cell: (row, root) => markup`<a href="${root}${pageOf(row.token)}"><bdi>${nameOf(row)}</bdi></a>
      <span class="byline"><code>${shortToken(row.token)}</code> ${person(row, root)}
      ${row.is_rfp && markup`<span class="tag">RFP</span>`}${row.rfp_token !== null && markup`<span class="tag">RFP submission</span>`}
      ${errorBadge(row.has_errors)}</span>`,
  },
  {
    title: 'Outcome',
    classes: '',
    value: stateOf,
    cell: (row) => [badge(stateOf(row)), remarkOn(row)],
  },
  { title: 'Published', classes: 'wide-only', value: dateOf, cell: (row) => day(dateOf(row)) },
  {
    title: 'Approval',
    classes: 'number approval-cell',
    value: (row) => row.approval,
    cell: ({ approval, turnout, yes, no }) => [
      approval !== null && bar({ yes: yes ?? 0, no: no ?? 0 }),
      percent(approval),
      turnout !== null && markup`<span class="why narrow-only">turnout ${percent(turnout)}</span>`,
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

function rowOf(row: Listed, root: Root, isOwn = false): Html {
  const cells = COLUMNS.map(
    (c) => markup`<td class="${c.classes}" data-value="${c.value(row)}">${c.cell(row, root)}</td>`,
  );
  return markup`<tr data-token="${row.token}" data-state="${stateOf(row)}" ${isOwn && markup`aria-current="page"`}>${cells}</tr>`;
}

/** An unsorted table for a proposal's or a person's page. Highlights the row of the token `own`. */
export function proposalList(proposals: readonly Listed[], own?: string): Html {
  const heads = COLUMNS.map(
    ({ title, classes }) => markup`<th scope="col" class="${classes}">${title}</th>`,
  );
  const rows = proposals.map((row) => rowOf(row, '../', row.token === own));
  return markup`<div class="card flush">${scrollable('Proposals', markup`<table class="proposals"><thead><tr>${heads}</tr></thead><tbody>${rows}</tbody></table>`)}</div>`;
}

export function proposalTable(proposals: readonly Listed[]): Html {
  if (proposals.length === 0) return empty('There is no proposal to show.');
  const newestFirst = proposals.toSorted((a, b) => compareText(dateOf(b) ?? '', dateOf(a) ?? ''));
  const states = [...new Set(proposals.map(stateOf))].sort();
  const heads = COLUMNS.map(
    ({ title, classes }) =>
      markup`<th scope="col" class="${classes}" ${title === 'Published' && markup`aria-sort="descending"`}><button type="button">${title}</button></th>`,
  );
  const rows = newestFirst.map((row) => rowOf(row, ''));
  return markup`<div class="card flush">
    <div class="controls" hidden>
      <input type="search" id="search" placeholder="Search by name, token or author" aria-label="Search the proposals">
      <select id="state" aria-label="Outcome"><option value="">All outcomes</option>${states.map((state) => markup`<option>${state}</option>`)}</select>
      <a href="${SEARCH_PAGE}">Search the texts and comments</a>
      <output id="shown" class="faint"></output>
    </div>
    ${scrollable('Proposals', markup`<table id="proposal-table" class="proposals"><thead><tr>${heads}</tr></thead><tbody>${rows}</tbody></table>`)}
  </div>`;
}
