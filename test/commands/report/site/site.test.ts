import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import type { Proposal } from '../../../../src/index.js';
import { changesBetween } from '../../../../src/commands/report/site/changes.js';
import { renderMarkdown } from '../../../../src/commands/report/site/markdown.js';
import { percent } from '../../../../src/commands/report/site/parts.js';
import { CENSORED_TEXT, LegacyServer } from '../../../builder/index.js';
import { cli } from '../../../support/cli.js';
import { alter, hashesOf, scratch } from '../../../support/folders.js';
import { written } from '../../../support/scenario.js';
import { filesHolding, reported } from '../../../support/exports.js';

function archiveWith(votes: number, git = true) {
  const server = new LegacyServer({ network: 'simnet' });
  const token = server.propose({ name: 'A plan', author: server.user('alice') });
  server.censor(token, server.comment(token, server.user('bob'), CENSORED_TEXT), 'Spam');
  server.authorize(token);
  const eligible = server.buyTickets(votes);
  server.startVote(token, { eligible, structVersion: 1 });
  for (const ticket of eligible) server.vote(token, ticket, 'yes');
  server.hour();
  return { ...written(server, { git }), token, page: `proposals/${token}.html` };
}

const read = (...path: string[]): string => readFileSync(join(...path), 'utf8');

describe('the site', () => {
  const built = archiveWith(3);

  it('holds censored text only when asked, and not after a run that did not ask', async () => {
    const { out } = await reported(built, { includeCensored: true });
    expect(filesHolding(out, CENSORED_TEXT)).toEqual([built.page]);
    await reported(built, { out });
    expect(filesHolding(out, CENSORED_TEXT)).toEqual([]);
  });

  it('says what was not checked or not signed', async () => {
    const page = read((await reported(built, { serverKey: undefined })).out, built.page);
    expect(page).toContain('It covers only the token');
    expect(page).toContain('receipt not checked');
    expect(page).toContain('transaction not checked');
    expect(page).not.toMatch(/(receipt|transaction) verified/);
  });

  it('charts votes by their order without history, in a page that does not grow with them', async () => {
    const many = archiveWith(450, false);
    const { out } = await reported(many);
    expect(read(out, many.page)).toContain('their times are not known');
    expect(read(out, many.page)).toContain('&quot;x&quot;:450,&quot;yes&quot;:450');
    expect(read(out, many.page).match(/&quot;x&quot;/g)).toHaveLength(2 * 226);
    expect(read(out, 'index.html')).toContain('450 not shown: the time is not known');
    expect(read(out, 'index.html') + read(out, many.page)).not.toContain('1970-');
    expect(statSync(join(out, 'index.html')).size).toBeLessThan(50_000);
  });

  it('names a proposal that it left out, and marks one that it was told to keep', async () => {
    const altered = archiveWith(1, false);
    alter(
      join(altered.archive, altered.token, '1/payload/index.md'),
      (text) => `${text} Forged words.`,
    );
    const out = scratch();
    const { code, stdout } = await cli([
      'report',
      altered.archive,
      ...altered.flags,
      '--jobs',
      '1',
      '--out',
      out,
    ]);
    expect([code, stdout]).toEqual([1, expect.stringContaining('Left out 1 proposal')]);
    expect(read(out, 'index.html')).toMatch(
      /1 error found[^]*1 proposal is left out[^]*A plan[^]*merkle.mismatch/,
    );
    expect(filesHolding(out, 'Forged words')).toEqual([]);

    await reported(altered, { out, allowErrors: true });
    expect(read(out, altered.page)).toMatch(
      /This proposal has errors[^]*Forged words[^]*files failed/,
    );
    expect(read(out, 'index.html')).toContain('has errors');
  });

  it("gives the same bytes again, and replaces nobody else's site", async () => {
    expect(hashesOf((await reported(built)).out)).toEqual(hashesOf((await reported(built)).out));
    const out = scratch();
    writeFileSync(join(out, 'index.html'), '<p>Mine</p>');
    await expect(reported(built, { out })).rejects.toThrow('which report did not write');
  });
});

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

describe('the changes between versions', () => {
  const version = (text: string, ...files: [string, string][]) =>
    ({
      name: 'A',
      text,
      files: files.map(([name, sha256]) => ({ name, sha256 })),
    }) as Proposal['versions'][number];

  it('mark the words and name the files', () => {
    const before = version('The budget is 10 DCR in all.', ['a', '1'], ['b', '1'], ['d', '1']);
    const { text } = changesBetween(
      before,
      version('The budget is 20 DCR in all.\n<b>', ['b', '2'], ['c', '1'], ['d', '1']),
    );
    expect(text).toMatch(/is <del>10<\/del> DCR[^]*is <ins>20<\/ins> DCR[^]*&lt;b&gt;/);
    expect(text.replace(/<[^>]*>/g, '')).toMatch(/^Removed aChanged bAdded c\s/);
  });

  it('give up on two long texts with nothing in common', () => {
    const lines = (word: string): string =>
      Array.from({ length: 900 }, (_, i) => word + i).join('\n');
    expect(changesBetween(version(lines('a')), version(lines('b'))).text).toContain('rewritten');
  });
});

it('never rounds a share up to a threshold, or down to nothing', () => {
  expect([0.59996, 0.6, 0.29, 0.0004, 0].map(percent)).toEqual([
    '59.9%',
    '60.0%',
    '29.0%',
    '<0.1%',
    '0.0%',
  ]);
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
    expect(renderMarkdown(`|a|b|\n|-:|-:|\n${'|1|2|\n'.repeat(500)}`).text).toContain('<table>');
  });
});
