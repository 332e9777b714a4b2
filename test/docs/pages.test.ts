import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { SEVERITIES } from '../../src/findings/catalogue.js';
import { CHECKS, OUTPUT_CHECKS } from '../../src/findings/checks.js';
import { PROJECT } from '../support/cli.js';

const read = (page: string) => readFileSync(join(PROJECT, page), 'utf8');
const pages = [
  'README.md',
  ...readdirSync(join(PROJECT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

describe('the docs', () => {
  it('list every finding code, with its severity', () => {
    const rows = read('docs/findings.md').matchAll(/^\| `([\w.]+)` +\| (\w+) /gm);
    expect(Object.fromEntries([...rows].map(([, code, severity]) => [code, severity]))).toEqual(
      SEVERITIES,
    );
  });

  it('list every check', () => {
    const rows = read('docs/checks.md').matchAll(/^\| `(\w+)` /gm);
    expect([...rows].map(([, name]) => name).sort()).toEqual([...CHECKS, ...OUTPUT_CHECKS].sort());
  });

  it.each(pages)('link only to what exists, in %s', (page) => {
    const slugsOf = (path: string) =>
      [...read(path).matchAll(/^#+ (.+)$/gm)].map(([, title]) =>
        title
          .toLowerCase()
          .replace(/[^\w -]/g, '')
          .replaceAll(' ', '-'),
      );
    const broken = [...read(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)].filter(
      ([, file, slug]) => {
        const target = file ? join(dirname(page), file) : page;
        return !existsSync(join(PROJECT, target)) || (slug && !slugsOf(target).includes(slug));
      },
    );
    expect(broken.map(([link]) => link)).toEqual([]);
  });
});
