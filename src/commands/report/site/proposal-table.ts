/** Tables of proposals, complete without a script. `table.js` sorts and searches the overview's. */
import { compareText, countOf, formatCount, shortToken } from '../../../findings/text.js';
import { netVotesOf, reasonForLosing, type Runoff } from '../../../tables/runoff.js';
import type { Row } from '../../../tables/tables.js';
import { isUnfinished, mayBeUnfinished, stateOf } from '../../../tables/unfinished.js';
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
} from './parts.js';
import { pageOf, SEARCH_PAGE, type Root } from './paths.js';

type Listed = Row<'proposals'>;

interface TableColumn {
  title: string;
  classes: string;
  cell(row: Listed, root: Root): Content;
}

interface SortedColumn extends TableColumn {
  /** What a narrow screen, which hides columns, calls its descending and its ascending order. */
  orders: [descending: string, ascending: string];
  /** The value that the column is sorted by. A null goes last. */
  value(row: Listed): string | number | null;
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

/** The columns that a narrow screen hides, in a line under the name. */
function narrowFacts(row: Listed): Html {
  const { total_votes: votes, comment_count: comments } = row;
  return markup`<span class="narrow-only facts-line">${day(dateOf(row))}${votes !== null && ` · ${countOf(votes, 'vote')}`} · ${countOf(comments, 'comment')}</span>`;
}

const NAME: SortedColumn = {
  title: 'Proposal',
  classes: 'name',
  orders: ['Name, Z to A', 'Name, A to Z'],
  value: nameOf,
  cell: (row, root) => markup`<a href="${root}${pageOf(row.token)}"><bdi>${nameOf(row)}</bdi></a>
      <span class="byline"><code>${shortToken(row.token)}</code> ${person(row, root)}
      ${row.is_rfp && markup`<span class="tag">RFP</span>`}${row.rfp_token !== null && markup`<span class="tag">RFP submission</span>`}
      ${errorBadge(row.has_errors)}</span>`,
};

const COLUMNS: SortedColumn[] = [
  { ...NAME, cell: (row, root) => [NAME.cell(row, root), narrowFacts(row)] },
  {
    title: 'Outcome',
    classes: '',
    orders: ['Outcome, Z to A', 'Outcome, A to Z'],
    value: stateOf,
    cell: (row) => [badge(stateOf(row)), remarkOn(row)],
  },
  {
    title: 'Published',
    classes: 'wide-only',
    orders: ['Newest first', 'Oldest first'],
    value: dateOf,
    cell: (row) => day(dateOf(row)),
  },
  {
    title: 'Approval',
    classes: 'number approval-cell',
    orders: ['Highest approval', 'Lowest approval'],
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
    orders: ['Highest turnout', 'Lowest turnout'],
    value: (row) => row.turnout,
    cell: (row) => percent(row.turnout),
  },
  {
    title: 'Votes',
    classes: 'number wide-only',
    orders: ['Most votes', 'Fewest votes'],
    value: (row) => row.total_votes,
    cell: (row) => amount(row.total_votes),
  },
  {
    title: 'Comments',
    classes: 'number wide-only',
    orders: ['Most comments', 'Fewest comments'],
    value: (row) => row.comment_count,
    cell: (row) => amount(row.comment_count),
  },
];

function sortableRow(row: Listed): Html {
  const cells = COLUMNS.map(
    (c) => markup`<td class="${c.classes}" data-value="${c.value(row)}">${c.cell(row, '')}</td>`,
  );
  return markup`<tr data-token="${row.token}" data-key="${row.public_key}" data-state="${stateOf(row)}">${cells}</tr>`;
}

/** An unsorted table for a proposal's or a person's page. Highlights the row of the token `own`. */
export function proposalList(
  proposals: readonly Listed[],
  columns: readonly TableColumn[] = COLUMNS,
  own?: string,
): Html {
  const heads = columns.map(
    ({ title, classes }) => markup`<th scope="col" class="${classes}">${title}</th>`,
  );
  const rows = proposals.map((row) => {
    const cells = columns.map((c) => markup`<td class="${c.classes}">${c.cell(row, '../')}</td>`);
    return markup`<tr ${row.token === own && markup`aria-current="page"`}>${cells}</tr>`;
  });
  return markup`<div class="card flush">${scrollable('Proposals', markup`<table class="proposals"><thead><tr>${heads}</tr></thead><tbody>${rows}</tbody></table>`)}</div>`;
}

export function runoffTable(runoff: Runoff, own: string): Html {
  const outcome = (row: Listed): Content => {
    const reason = reasonForLosing(row, runoff);
    return [badge(stateOf(row)), reason && markup`<span class="why">${reason}</span>`];
  };
  const votes = (title: string, of: (row: Listed) => number | null): TableColumn => ({
    title,
    classes: 'number tally',
    cell: (row) =>
      of(row) !== null && [
        amount(of(row)),
        markup`<span class="why narrow-only">${title.toLowerCase()}</span>`,
      ],
  });
  const columns: TableColumn[] = [
    NAME,
    { title: 'Outcome', classes: 'outcome', cell: outcome },
    votes('Yes', ({ yes }) => yes),
    votes('No', ({ no }) => no),
    votes('Net', netVotesOf),
    { title: 'Approval', classes: 'number wide-only', cell: (row) => percent(row.approval) },
    { title: 'Turnout', classes: 'number wide-only', cell: (row) => percent(row.turnout) },
  ];
  return proposalList(runoff.submissions, columns, own);
}

export function proposalTable(proposals: readonly Listed[]): Html {
  if (proposals.length === 0) return empty('There is no proposal to show.');
  const newestFirst = proposals.toSorted((a, b) => compareText(dateOf(b) ?? '', dateOf(a) ?? ''));
  const states = [...new Set(proposals.map(stateOf))].sort();
  const heads = COLUMNS.map(
    ({ title, classes }) =>
      markup`<th scope="col" class="${classes}" ${title === 'Published' && markup`aria-sort="descending"`}><button type="button">${title}</button></th>`,
  );
  const orders = COLUMNS.map(
    ({ title, orders: [down, up] }, i) =>
      markup`<option value="${i} descending" ${title === 'Published' && 'selected'}>${down}</option><option value="${i} ascending">${up}</option>`,
  );
  return markup`<div class="card flush">
    <div class="controls" hidden>
      <input type="search" id="search" placeholder="Search by name, token, author or URL" aria-label="Search the proposals" autocomplete="off">
      <select id="state" aria-label="Outcome" autocomplete="off"><option value="">All outcomes</option>${states.map((state) => markup`<option>${state}</option>`)}</select>
      <select id="order" class="narrow-only" aria-label="Order" autocomplete="off">${orders}</select>
      <a href="${SEARCH_PAGE}">Search the texts and comments</a>
      <output id="shown" class="faint"></output>
    </div>
    ${scrollable('Proposals', markup`<table id="proposal-table" class="proposals"><thead><tr>${heads}</tr></thead><tbody>${newestFirst.map(sortableRow)}</tbody></table>`)}
    <p id="no-match" class="empty" hidden>No proposal matches. This box does not search <a href="${SEARCH_PAGE}">the texts and comments</a>.</p>
  </div>`;
}
