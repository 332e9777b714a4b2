import { describe, expect, it } from 'vitest';
import { renderMarkdown } from '../../../../src/commands/report/site/markdown.js';

describe('Markdown', () => {
  const html = (text: string): string =>
    renderMarkdown(text, new Map([['a b.png', '../files/1.png']])).text;

  it.each([
    '[x](javascript:alert(1))',
    '[x](JaVa&#x53;cript:alert(1))',
    '<javascript:alert(1)>',
    '[x](data:text/html,hi)',
    '[x](file:///notes.txt)',
    '[x](//host.invalid/share)',
    '[x](../files/1.txt)',
    '[x][r]\n\n[r]: vbscript:1',
    '![x](data:image/png;base64,AAAA)',
    '![x](//host.invalid/a.png)',
    '![x](logo.svg)',
    '<img src=x> <a href=x>',
  ])('makes no link and no image of %j', (text) => {
    expect(html(text)).not.toMatch(/<\/?(a|img)\b/);
  });

  it("links to the web, and shows only the proposal's own pictures", () => {
    expect(html('[x](https://a.invalid/)')).toContain(
      '<a href="https://a.invalid/" rel="nofollow noopener noreferrer">x</a>',
    );
    expect(html('![x](<a b.png>)')).toContain('<img src="../files/1.png" alt="x">');
    expect(html('![<b>](https://a.invalid/p.png)')).toMatch(
      /^<p><a class="placeholder"[^>]*>Image not loaded: &lt;b&gt;<\/a><\/p>/,
    );
    expect(html('# T\n\n|a|\n|-:|\n|1|')).toMatch(/<h3>T<\/h3>[^]*<td class="align-right">/);
  });
});

describe('Markdown for a screen reader', () => {
  const tags = (text: string) => renderMarkdown(text).text.match(/(?<=<\/)(h\d|p|t[hd])(?=>)/g);

  it('keeps the outline of its headings, and skips no level', () => {
    expect(tags('### a\n# b\n#### c\n#### d\n## e\n### f\n# g')?.join(' ')).toBe(
      'h3 h3 h4 h4 h4 h5 h3',
    );
    expect(tags('# a\n## b\n### c\n#### d\n##### e')?.join(' ')).toBe('h3 h4 h5 h6 h6');
  });

  it('has no empty heading or header cell', () => {
    expect(tags('#\n## a\n\n| |b|\n|-|-|')).toEqual(['p', 'h3', 'td', 'th']);
  });
});

describe('Markdown that would grow out of all proportion', () => {
  const reference = (length: number, use: string) =>
    `[a]: http://x.y/${'b'.repeat(length)}\n\n${use.repeat(length / 4)}`;
  const table = `${'|a'.repeat(250)}|\n${'|-'.repeat(250)}|\n${'|x\n'.repeat(250)}\n`;

  it.each([
    ['a repeated reference link', reference(4000, '[a] ')],
    ['a repeated reference image', reference(4000, '![a]')],
    ['a reference too large to render at all', reference(200_000, '[a] ')],
    ['padded tables', table.repeat(100)],
  ])('is shown as it was typed: %s', (_, text) => {
    expect(renderMarkdown(`<b>\n\n${text}`).text).toBe(
      `<pre class="plain">&lt;b&gt;\n\n${text}</pre>`,
    );
  });

  it('does not include a dense but ordinary table', () => {
    expect(renderMarkdown(`|a|b|\n|-:|-:|\n${'|1|2|\n'.repeat(500)}`).text).toContain('<table');
  });
});

describe("a text's links to its own headings", () => {
  const text = '# What, & why?\n## Plan\n## Plan\n## 预算\n## `a` "b"\n';
  const rendered = (fragment: string): string =>
    renderMarkdown(`${text}[x](#${fragment})`, undefined, 'text-').text;

  it.each([
    ['what--why', 'what--why'],
    ['What----why-', 'what--why'],
    ['plan', 'plan'],
    ['plan-1', 'plan-1'],
    ['预算', '预算'],
    ['a-b', 'a-b'],
  ])('lead from #%s to its heading', (fragment, slug) => {
    expect(rendered(fragment)).toMatch(new RegExp(`id="text-${slug}"[^]*<a href="#text-${slug}">`));
  });

  it.each(['', 'vote', '%22onclick=1'])(
    "lead from #%s nowhere, not even to the page's own ids",
    (fragment) => {
      expect(rendered(fragment)).not.toContain('<a');
    },
  );
});
