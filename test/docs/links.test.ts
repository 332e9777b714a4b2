import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import { expect, it } from 'vitest';
import { FINDING_CODES } from '../../src/findings/catalogue.js';
import { PROJECT } from '../support/cli.js';
import { pagesIn, readPage } from '../support/manual.js';

const MANUAL = ['SECURITY.md', ...pagesIn('docs')];
const PAGES = ['README.md', 'CONTRIBUTING.md', 'fixtures/README.md', ...MANUAL];

const withoutBlocks = (text: string) => text.replace(/^```[^]*?^```$/gm, '');

/** The fragments that GitHub gives a page's headings, and those that the page sets itself. */
function fragmentsOf(page: string): string[] {
  const text = withoutBlocks(readPage(page));
  const ofHeadings = [...text.matchAll(/^#+ (.+)$/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );
  return [...ofHeadings, ...[...text.matchAll(/<a id="([^"]+)">/g)].map(([, id]) => id)];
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

it('each finding code has a fragment of its own', () => {
  const fragments = fragmentsOf('docs/reference/findings.md');
  const wanted = FINDING_CODES.map((code) => code.replace('.', '').toLowerCase());
  expect(fragments.filter((each) => wanted.includes(each)).sort()).toEqual(wanted.sort());
});
