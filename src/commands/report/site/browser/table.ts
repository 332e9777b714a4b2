/** Sorts, searches and filters the overview's table, and does so again when the reader comes back. */
import { fold } from './words.js';

/** The token in a proposal's URL, on Politeia's site or on this one. */
const TOKEN_IN_URL = /^.*\b(?:proposals?|record)\/([0-9a-f]{7,64})\b.*$/;
/** A page shows this many digits of a key. Fewer could as well be a word or a year. */
const KEY_DIGITS = 8;

const byId = <Found>(id: string): Found => document.getElementById(id) as Found;
const table = byId<HTMLTableElement | null>('proposal-table');
const search = byId<HTMLInputElement>('search');
const state = byId<HTMLSelectElement>('state');
/** The sort menu, shown only on a narrow screen. Its value is a column's index and a direction. */
const order = byId<HTMLSelectElement>('order');

function matches(row: HTMLTableRowElement, word: string): boolean {
  const { token, key } = row.dataset;
  const shown = [...row.querySelectorAll('.name > a, .byline')].map((part) => part.textContent);
  return (
    fold(shown.join(' ')).includes(word) ||
    token?.startsWith(word.replace(TOKEN_IN_URL, '$1')) === true ||
    (word.length >= KEY_DIGITS && key?.startsWith(word) === true)
  );
}

function filter(rows: readonly HTMLTableRowElement[]): void {
  const words = fold(search.value).split(/\s+/);
  for (const row of rows) {
    const hasState = state.value === '' || row.dataset.state === state.value;
    row.hidden = !hasState || !words.every((word) => matches(row, word));
  }
  const count = rows.filter((row) => !row.hidden).length;
  byId<HTMLOutputElement>('shown').value = `${count} of ${rows.length}`;
  byId<HTMLElement>('no-match').hidden = count > 0;
}

function sort(rows: readonly HTMLTableRowElement[], heads: readonly HTMLElement[]): void {
  const [index, direction = null] = order.value.split(' ');
  const column = Number(index);
  heads.forEach((head, i) => (head.ariaSort = i === column ? direction : null));
  const isNumeric = heads[column]?.classList.contains('number');
  const valueOf = (row: HTMLTableRowElement): string => row.cells[column]?.dataset.value ?? '';
  const sorted = [...rows].sort((first, second) => {
    const [a, b] = [valueOf(first), valueOf(second)];
    if (a === '' || b === '') return Number(a === '') - Number(b === '');
    const rank = isNumeric ? Number(a) - Number(b) : a.localeCompare(b, 'en', { numeric: true });
    return direction === 'descending' ? -rank : rank;
  });
  table?.tBodies[0]?.append(...sorted);
}

function enhance({ tBodies: [body], tHead }: HTMLTableElement): void {
  const rows = [...(body?.rows ?? [])];
  const heads = [...(tHead?.querySelectorAll('th') ?? [])];
  const controls = [search, state, order];
  const remember = (): void =>
    history.replaceState(
      controls.map(({ value }) => value),
      '',
    );
  const update = (): void => {
    filter(rows);
    sort(rows, heads);
    remember();
  };
  for (const head of heads) {
    head.addEventListener('click', () => {
      const descends = head.ariaSort ? head.ariaSort === 'ascending' : head.matches('.number');
      order.value = `${head.cellIndex} ${descends ? 'descending' : 'ascending'}`;
      update();
    });
  }
  for (const control of controls) control.addEventListener('input', update);
  // A link to a section of the page makes a new entry in the history, which has no state yet.
  addEventListener('hashchange', remember);

  const remembered = history.state as string[] | null;
  controls.forEach((control, i) => (control.value = remembered?.[i] ?? control.value));
  search.parentElement?.removeAttribute('hidden');
  update();
}

if (table) enhance(table);
