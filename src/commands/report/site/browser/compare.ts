/** Compares any two versions of a proposal. */
import type { ComparedVersion } from '../../../../tables/version-changes.js';
import { comparison } from '../changes.js';
import { markup } from '../html.js';
import { showAnswersIn, load } from './load.js';

function enhance(card: HTMLElement): void {
  const choices = [...card.querySelectorAll('select')];
  const show = showAnswersIn(card.querySelector('.comparison') as HTMLElement);
  const compare = (): void =>
    void show(async () => {
      const versions = await load<ComparedVersion[]>(card.dataset.versions ?? '');
      const [from, to] = choices.map(({ selectedIndex }) => versions[selectedIndex]);
      if (from && to && from !== to) return comparison(from, to);
      return markup`<p class="faint">Choose two different versions.</p>`;
    });
  card.addEventListener('change', compare);
  card.querySelector('button')?.addEventListener('click', compare);
  card.hidden = false;
}

document.querySelectorAll<HTMLElement>('#compare').forEach(enhance);
