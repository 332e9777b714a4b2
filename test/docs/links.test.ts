import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import { expect, it } from 'vitest';
import { PROJECT } from '../support/cli.js';
import { pagesIn, readPage } from '../support/manual.js';

const MANUAL = ['SECURITY.md', ...pagesIn('docs')];
const PAGES = ['README.md', 'CONTRIBUTING.md', 'fixtures/README.md', ...MANUAL];

const withoutBlocks = (text: string) => text.replace(/^```[^]*?^```$/gm, '');

/** The fragments that GitHub gives a page's headings. */
function fragmentsOf(page: string): string[] {
  return [...withoutBlocks(readPage(page)).matchAll(/^#+ (.+)$/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );
}

function linksIn(page: string, text = readPage(page)) {
  const links = withoutBlocks(text).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g);
  return [...links].map(([link, file, fragment]) => {
    const target = file ? posix.join(posix.dirname(page), file) : page;
    const exists = existsSync(join(PROJECT, target));
    return { link, target, works: exists && (!fragment || fragmentsOf(target).includes(fragment)) };
  });
}

it.each(PAGES)('%s links only to what exists', (page) => {
  expect(linksIn(page).filter(({ works }) => !works)).toEqual([]);
});

it('a link to a missing page or heading would be noticed', () => {
  const text = '[a](LICENSE) [b](nothing.md) [c](#nothing) [d](CONTRIBUTING.md#tests)';
  expect(linksIn('README.md', text).map(({ works }) => works)).toEqual([true, false, false, true]);
});

it('the README leads to every page of the manual', () => {
  const linked = linksIn('README.md').map(({ target }) => target);
  expect(MANUAL.filter((page) => !linked.includes(page))).toEqual([]);
});
