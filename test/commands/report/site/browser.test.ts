/** The site in Chromium, opened from disk. Needs `chromium` on PATH, or POLITEIA_TEST_CHROMIUM. */
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Browser, Page } from 'playwright-core';
import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest';
import { standardScenario } from '../../../builder/index.js';
import { filesIn } from '../../../support/folders.js';
import { written } from '../../../support/scenario.js';
import { reported } from '../../../support/exports.js';

const CHROMIUM =
  process.env.POLITEIA_TEST_CHROMIUM ||
  (process.env.PATH ?? '')
    .split(delimiter)
    .map((folder) => join(folder, 'chromium'))
    .find(existsSync);

const BREAKOUT = `"'></title></script></canvas></bdi><img src=x onerror=alert(1)><script>alert(2)</script>\u202e`;
const SVG =
  '<svg xmlns="http://www.w3.org/2000/svg" onload="alert(3)"><image href="https://svg.invalid/a.png"/></svg>';

function hostileScenario() {
  const { server, tokens, eligible, voters } = standardScenario();
  const attachments = {
    'page.html': '<html><script>alert(4)</script>',
    'disguised.png': SVG,
    "a' onload='alert(5).svg": SVG,
  };
  const token = server.propose({ name: BREAKOUT, author: server.user('mallory'), attachments });
  server.edit(token, {
    name: `${BREAKOUT}${'W'.repeat(300)}`,
    text: `${BREAKOUT} ![](disguised.png)\n\n${'W'.repeat(900)}`,
  });
  server.censor(token, server.comment(token, server.user('mallory'), 'Hello', BREAKOUT), BREAKOUT);
  for (let id = 1; id < 30; id++)
    server.comment(token, server.user('mallory'), BREAKOUT, String(id));
  server.authorize(token);
  server.startVote(token, {
    eligible,
    options: [{ id: BREAKOUT, description: BREAKOUT, bits: 1n }],
  });
  server.vote(token, voters[0]!, BREAKOUT);
  server.hour();
  return { ...written(server), tokens: { ...tokens, breakout: token } };
}

describe.skipIf(!CHROMIUM)('the site in Chromium', () => {
  let built: ReturnType<typeof hostileScenario>;
  let out: string;
  let browser: Browser;
  let page: Page;
  /** Dialogs, errors, breaches of the policy, and requests for anything but the site's files. */
  const trouble: string[] = [];

  const open = (path: string) => page.goto(pathToFileURL(join(out, path)).href);
  const pageOf = (role: keyof typeof built.tokens): string =>
    `proposals/${built.tokens[role]}.html`;
  const texts = (selector: string) => page.locator(selector).allInnerTexts();
  const names = () => texts('#proposal-table tbody tr:visible td.name > a');
  const drawn = (): Promise<{ label: string; data: { x: number; y: number }[] }[][]> =>
    page.evaluate(
      `Object.values(Chart.instances).map((c) => c.data.datasets.map(({ label, data }) => ({ label, data: [...data] })))`,
    );

  beforeAll(async () => {
    built = hostileScenario();
    ({ out } = await reported(built));
    const { chromium } = await import('playwright-core');
    browser = await chromium.launch({
      executablePath: CHROMIUM,
      args: ['--disable-gpu', '--disable-quic'],
    });
    page = await browser.newPage({ offline: true });
    page.setDefaultTimeout(120_000);
    page.on(
      'dialog',
      (dialog) => void (trouble.push(`dialog ${dialog.message()}`), dialog.dismiss()),
    );
    page.on('pageerror', (error) => trouble.push(error.message));
    page.on('console', (message) => message.type() === 'error' && trouble.push(message.text()));
    page.on(
      'request',
      (request) => request.url().startsWith(pathToFileURL(out).href) || trouble.push(request.url()),
    );
  });
  afterEach(() => expect(trouble.splice(0)).toEqual([]));
  afterAll(() => browser?.close());

  it('searches, filters and sorts the proposals', async () => {
    await open('index.html');
    expect(await names()).toHaveLength(28);
    await page.fill('#search', 'EVENTS marketing');
    expect(await names()).toEqual(['Marketing and events plan']);
    await page.fill('#search', built.tokens.quiet);
    expect(await names()).toEqual(['No comments and no vote']);
    await page.fill('#search', '');
    await page.selectOption('#state', 'tied');
    expect((await names()).sort()).toEqual(['Submission runoffTiedA', 'Submission runoffTiedB']);
    await page.selectOption('#state', '');
    await page.click('th button:text-is("Votes")');
    expect((await names())[0]).toBe('Marketing and events plan');
    await page.click('th button:text-is("Votes")');
    expect((await names())[0]).toBe('Started, with no ballot');
  });

  it('charts the archive, and opens a proposal from its mark', async () => {
    await open('index.html');
    const [outcomes, ...activity] = await drawn();
    expect(outcomes?.[0]?.data).toContainEqual(expect.objectContaining({ x: 80, y: 75 }));
    const totals = activity.map(([series]) =>
      (series?.data as unknown as number[]).reduce((a, b) => a + b),
    );
    const [proposals, , votes, comments] = (await texts('.tile dd:not(.note)')).map(Number);
    expect(totals).toEqual([proposals, comments, votes]);
    expect(await page.innerText('[data-check=voteSigner]')).toMatch(/–\s+\d+\s+–/);

    const position: { x: number; y: number } = await page.evaluate(
      `(({ scales }) => ({ x: scales.x.getPixelForValue(80), y: scales.y.getPixelForValue(75) }))(Chart.instances[0])`,
    );
    await page.click('.outcomes canvas', { position });
    await page.waitForURL(`**/${pageOf('edited')}`);
  });

  it("shows a proposal's votes, changes, threads, pictures and anchors", async () => {
    await open(pageOf('edited'));
    const ends = (await drawn()).map((chart) =>
      chart.map(({ label, data }) => [label, data.at(-1)?.y]),
    );
    expect(ends).toEqual([
      [
        ['All votes', 16],
        ['Yes', 12],
        ['No', 4],
        ['Quorum 4', 4],
      ],
      [
        ['Approval', 75],
        ['Pass mark 60%', 60],
      ],
    ]);
    expect(await page.innerText('#version-3 .diff ins')).toContain('events');
    expect(await page.innerText('#comment-1 #comment-2 #comment-3 .prose')).toBe('Thank you.');
    expect((await texts('.anchors .covers')).join()).toMatch(/the text of versions? 1/);
    await page.locator('.text img').scrollIntoViewIfNeeded();
    await page.waitForFunction(`document.querySelector('.text img').naturalWidth === 4`);
  });

  it('keeps hostile text as text, within a narrow screen', async () => {
    await page.setViewportSize({ width: 360, height: 700 });
    for (const [path, shown] of [
      ['index.html', '<img src=x onerror=alert(1)>'],
      [pageOf('hostile'), '<script>alert("svg")</script>'],
      [pageOf('breakout'), '</canvas></bdi><img src=x'],
    ] as const) {
      await open(path);
      await page.evaluate(`document.querySelectorAll('details').forEach((d) => (d.open = true))`);
      expect(await page.innerText('body')).toContain(shown);
      const live =
        'body :is(script, iframe, object, embed, link, style, image, [onerror], [onload], img:not([src$=".png"], [src$="icon.svg"]), a[href^="javascript"])';
      expect(await page.locator(live).count()).toBe(0);
      expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(360);
    }
  });

  it('runs no attachment that is opened by itself', async () => {
    const attachments = filesIn(out).filter(
      (path) => path.startsWith('files/') && !path.endsWith('.png'),
    );
    expect(attachments).toHaveLength(4);
    for (const path of attachments) {
      await open(path);
      expect(await page.evaluate('document.contentType')).toBe('text/plain');
    }
  });

  it('has a policy that would stop markup if it ever got through', async () => {
    const text = readFileSync(join(out, 'index.html'), 'utf8');
    writeFileSync(
      join(out, 'tampered.html'),
      text.replace('</main>', '<script>alert(1)</script></main>'),
    );
    await open('tampered.html');
    expect(trouble.splice(0)).toEqual([expect.stringContaining('Content Security Policy')]);
  });
});
