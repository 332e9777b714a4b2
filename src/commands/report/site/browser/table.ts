/** Sorts, searches and filters the overview's table. */
import { fold } from './fold.js';

function enhanceTable(table: HTMLTableElement): void {
  const body = table.tBodies[0] as HTMLTableSectionElement;
  const rows = [...body.rows];
  const heads = [...table.querySelectorAll('th')];
  const search = document.getElementById('search') as HTMLInputElement;
  const state = document.getElementById('state') as HTMLSelectElement;
  const shown = document.getElementById('shown') as HTMLOutputElement;
  const texts = rows.map((row) => fold(row.cells[0]?.textContent ?? ''));

  function filter(): void {
    const words = fold(search.value).split(/\s+/);
    rows.forEach((row, i) => {
      const found = words.every((w) => texts[i]?.includes(w) || row.dataset.token?.startsWith(w));
      row.hidden = !found || (state.value !== '' && row.dataset.state !== state.value);
    });
    shown.value = `${rows.filter((row) => !row.hidden).length} of ${rows.length}`;
  }

  function sort(head: HTMLTableCellElement): void {
    const numeric = head.classList.contains('number');
    const before = head.getAttribute('aria-sort');
    const descending = before ? before === 'ascending' : numeric;
    for (const other of heads) other.removeAttribute('aria-sort');
    head.setAttribute('aria-sort', descending ? 'descending' : 'ascending');
    const valueOf = (row: HTMLTableRowElement): string =>
      row.cells[head.cellIndex]?.dataset.value ?? '';
    const sorted = [...rows].sort((first, second) => {
      const [a, b] = [valueOf(first), valueOf(second)];
      if (a === '' || b === '') return Number(a === '') - Number(b === '');
      const order = numeric ? Number(a) - Number(b) : a.localeCompare(b, 'en', { numeric: true });
      return descending ? -order : order;
    });
    for (const row of sorted) body.append(row);
  }

  for (const head of heads) head.addEventListener('click', () => sort(head));
  search.addEventListener('input', filter);
  state.addEventListener('change', filter);
  // On going back to this page, a browser restores the search field only after the scripts have run.
  addEventListener('pageshow', () => setTimeout(filter));
  search.parentElement?.removeAttribute('hidden');
  filter();
}

document.querySelectorAll<HTMLTableElement>('#proposal-table').forEach(enhanceTable);
