/** The site in Chromium, opened from disk. Needs `chromium` on PATH, or POLITEIA_TEST_CHROMIUM. */
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { AxeResults } from 'axe-core';
import type { Browser, Page } from 'playwright-core';
import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest';
import type { Report } from '../../../../src/index.js';
import { standardScenario } from '../../../builder/index.js';
import { alter, filesIn } from '../../../support/folders.js';
import { written } from '../../../support/scenario.js';
import { reported } from '../../../support/exports.js';
import { itSlow } from '../../../support/slow.js';

const CHROMIUM =
  process.env.POLITEIA_TEST_CHROMIUM ||
  (process.env.PATH ?? '')
    .split(delimiter)
    .map((folder) => join(folder, 'chromium'))
    .find(existsSync);

const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');

/** Skipped heading levels, empty labels, and blocks too wide for a narrow screen. */
const UNTIDY = `#### Deep\n#\n# Top\n###### Deeper\n\nSee [a link](https://a.invalid/) and [](https://b.invalid/).\n\n    ${'code '.repeat(60)}\n\n| |${'wide|'.repeat(30)}\n${'|-'.repeat(31)}|\n|1|2|\n\n> A quote`;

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
  server.edit(token, {
    text: `[Down](#the-end) ${BREAKOUT}\n\n${'Filler.\n\n'.repeat(60)}# The end\n\n社区预算 Café`,
  });
  server.censor(token, server.comment(token, server.user('mallory'), 'Hello', BREAKOUT), BREAKOUT);
  for (let id = 1; id < 30; id++)
    server.comment(token, server.user('mallory'), BREAKOUT, String(id));
  server.comment(tokens.rfp, server.user('mallory'), UNTIDY);
  server.authorize(token);
  server.startVote(token, {
    eligible,
    options: [{ id: BREAKOUT, description: BREAKOUT, bits: 1n }],
  });
  server.vote(token, voters[0]!, BREAKOUT);
  const author = server.user('dave');
  const filler = 'A budget.\n\n'.repeat(60);
  const [linkBy, text] = [1591401540, `${filler}A budget for giraffes.\n\n${filler}`];
  const moved = server.propose({ name: "Dave's request", author, linkBy, text });
  server.edit(moved, { text: filler });
  server.edit(moved, { linkBy: linkBy + 14 * 86_400 });
  // The server gives out id 2 twice, and the page has the second one above the first.
  for (const remark of ['Opening', 'Early remark']) server.comment(moved, author, remark);
  server.proposal(moved).comments = 1;
  server.comment(moved, server.user('erin'), 'Zebra crossing', '1');
  const damaged = server.propose({ name: 'Damaged', author });
  server.hour();
  server.hour();
  const paths = written(server);
  alter(join(paths.archive, damaged, '1/payload/index.md'), () => 'Forged');
  const users = join(paths.evidence, 'users.json');
  writeFileSync(
    users,
    readFileSync(users, 'utf8').replaceAll(
      '"mallory"',
      JSON.stringify(`<img src=x onerror=alert(1)>${BREAKOUT}`),
    ),
  );
  return {
    ...paths,
    tokens: { ...tokens, breakout: token, moved, damaged },
    ticket: voters[0]!.id,
    server,
  };
}

describe.skipIf(!CHROMIUM)('the site in Chromium', () => {
  let built: ReturnType<typeof hostileScenario>;
  let out: string;
  let browser: Browser;
  let page: Page;
  /** Dialogs, errors, breaches of the policy, and requests for anything but the site's files. */
  const trouble: string[] = [];

  const open = (path: string) => page.goto(`${pathToFileURL(out).href}/${path}`);
  const pageOf = (role: keyof typeof built.tokens): string =>
    `proposals/${built.tokens[role]}.html`;
  const texts = (selector: string) => page.locator(selector).allInnerTexts();
  const answered = async (path: string): Promise<string> => {
    await page.goto('about:blank');
    await open(path);
    await page.waitForSelector('#answer[aria-busy=false]', { state: 'attached' });
    return page.innerText('#answer');
  };
  const names = () => texts('#proposal-table tbody tr:visible td.name > a');
  const drawn = (): Promise<{ label: string; data: { x: number; y: number }[] }[][]> =>
    page.evaluate(
      `Object.values(Chart.instances).map((c) => c.data.datasets.map(({ label, data }) => ({ label, data: [...data] })))`,
    );

  beforeAll(async () => {
    built = hostileScenario();
    ({ out } = await reported(built, { evidence: built.evidence }));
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
    expect(await names()).toHaveLength(29);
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
    expect(await page.innerText('[data-check=voteSigner]')).toMatch(/\d+\s+–\s+–/);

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

  it('puts the text first, with the whole token and commit, and follows its links to its headings', async () => {
    await open(pageOf('breakout'));
    expect(await page.innerText('.identity')).toMatch(
      new RegExp(`${built.tokens.breakout}\\s+Commit\\s+[0-9a-f]{40}$`),
    );
    expect(await page.locator('main > section').first().getAttribute('id')).toBe('text');
    await page.click('.text a:text-is("Down")');
    expect(await page.innerText(':target')).toBe('The end');
  });

  it("lists an RFP's submissions, and leads from each to its rivals", async () => {
    await open(pageOf('rfp'));
    expect(await page.innerText('#submissions .section-head')).toContain(
      'Submission runoffWinner won',
    );
    expect(await texts('#submissions .badge')).toEqual(['Approved', 'Rejected', 'Abandoned']);
    expect((await texts('#submissions .tally')).join()).toBe('Yes,No,Net,6,1,5,4,1,3,,,');
    await page.click('#submissions td a:has-text("runoffPassingLoser")');
    await page.waitForURL(`**/${pageOf('runoffPassingLoser')}`);
    await page.click('#submissions td a:has-text("runoffWinner")');
    await page.waitForURL(`**/${pageOf('runoffWinner')}`);
  });

  it('calls a running vote unfinished, on an axis that reaches to its end', async () => {
    await open(pageOf('runoffMostNet'));
    expect(await page.innerText('.lede .badge')).toBe('Unfinished');
    expect(await page.innerText('main')).toMatch(
      /runoff is unfinished[^]*vote is unfinished[^]*Due to end.*\s.*an estimate/,
    );
    const days = await page.evaluate(
      '(({ min, max }) => (max - min) / 86400)(Chart.instances[0].scales.x)',
    );
    expect(days).toBeCloseTo(7, 1);
  });

  it('compares any two versions, in either direction', async () => {
    await open(pageOf('edited'));
    await page.click('#compare button');
    expect(await page.innerText('#compare .facts')).toMatch(
      /to Marketing and events plan\s+Added chart.png/,
    );
    await page.selectOption('#compare select >> nth=0', 'Version 3');
    await page.selectOption('#compare select >> nth=1', 'Version 1');
    await page.waitForSelector('#compare li:has-text("Removed chart.png")');
  });

  it('searches texts, earlier wordings and comments, and leads to them', async () => {
    expect(await answered('search.html#q=预算+CAFE')).toMatch(/^1 result[^]*社区预算 Café/);
    expect(await answered('search.html#q=WWWWWW+disguised')).toMatch(/^No text/);
    expect(await answered('search.html#q=WWWWWW')).toContain('Earlier wording, in version 2');
    expect(await answered('search.html#q=Hello+onerror')).toMatch(/^No text/);
    await page.fill('#question', 'thank yo');
    await page.fill('#question', 'than you');
    await page.click('.hits li:has(mark:text-is("Thank")) a');
    await page.waitForURL(`**/${pageOf('edited')}#comment-3`);
  });

  it("leads from a name to that person's proposals and comments, under all their keys", async () => {
    await open(pageOf('edited'));
    await page.click('.lede a.who');
    expect(await page.innerText('h1')).toBe('alice');
    await page.waitForLoadState();
    expect(await texts('.identity code')).toHaveLength(2);
    expect(await texts('#proposals td.name > a')).toContain('Marketing and events plan');
    expect(await texts('.comment')).toHaveLength(4);
  });

  it("shows a ticket's votes from one shard, with their checks and the command that proves them", async () => {
    const { ticket, tokens, server } = built;
    const voted = [...server.proposals.keys()].filter((token) =>
      server.repository.files.get(server.journalPath(token, 'ballot'))?.includes(ticket),
    );
    expect(voted.length).toBeGreaterThan(10);
    const answer = await answered(`tickets.html#q=+${ticket.toUpperCase()}`);
    expect(answer).toMatch(new RegExp(`^${voted.length} votes`));
    expect(await page.innerText(`.hits li:has(a[href*="${tokens.edited}"])`)).toMatch(
      new RegExp(
        `^Yes Marketing[^]*signature verified[^]*prove migrated ${tokens.edited} --ticket ${ticket}$`,
      ),
    );
    expect(await page.locator('script[src^="tickets/"]').count()).toBe(2);
    expect(await answered(`tickets.html#q=${'0'.repeat(64)}`)).toContain('no vote by this ticket');
    expect(await answered(`tickets.html#q=${ticket}0`)).toContain('the 64 hex digits');
  });

  it('does not take a damaged shard for a ticket without votes', async () => {
    const digit = built.ticket.startsWith('f') ? 'e' : 'f';
    writeFileSync(join(out, `tickets/${digit}.js`), '');
    expect(await answered(`tickets.html#q=${digit.repeat(64)}`)).toContain('missing or damaged');
  });

  it('keeps the order and the filter of the table for a reader who goes back', async () => {
    await open('index.html');
    await page.click('th button:text-is("Votes")');
    await page.fill('#search', 'submission');
    await page.selectOption('#state', 'rejected');
    await page.click('nav a[href="#proposals"]');
    const before = await names();
    expect(before).toHaveLength(3);
    await page.click('#proposal-table tr:visible td.name > a');
    await page.waitForURL('**/proposals/*');
    await page.goBack();
    expect([await names(), await texts('th[aria-sort=descending]')]).toEqual([before, ['Votes']]);
    expect(await page.inputValue('#search')).toBe('submission');
  });

  describe('on a phone', () => {
    beforeAll(() => page.setViewportSize({ width: 390, height: 700 }));
    const isOnScreen = (selector: string): Promise<boolean> =>
      page.evaluate(
        `(({ top, bottom }) => top >= 0 && bottom > top && top < innerHeight)(document.querySelector('${selector}').getBoundingClientRect())`,
      );

    it('shows the votes in each row, and sorts by them', async () => {
      await open('index.html');
      await page.selectOption('#order', 'Most votes');
      expect((await texts('#proposal-table td.name'))[0]).toMatch(
        /^Marketing and events plan[^]*· 16 votes · \d+ comments$/,
      );
      await page.selectOption('#order', 'Fewest votes');
      await page.reload();
      expect((await names())[0]).toBe('Started, with no ballot');
    });

    it('filters by a whole key, a URL or a curly apostrophe, and says when nothing matches', async () => {
      const { moved } = built.tokens;
      for (const typed of [
        built.server.user('dave').publicKey.toUpperCase(),
        `https://proposals.invalid/proposals/${moved}/comments/1`,
        `proposals.invalid/record/${moved.slice(0, 7)}?a=b`,
        `file:///site/${pageOf('moved')}#vote`,
        'dave’s',
      ]) {
        await page.fill('#search', typed);
        expect([await names(), await page.isVisible('#no-match')]).toEqual([
          ["Dave's request"],
          false,
        ]);
      }
      await page.fill('#search', 'giraffes');
      expect(await texts('#no-match:visible')).toEqual([
        expect.stringContaining('No proposal matches'),
      ]);
    });

    it('leads from a left-out proposal to its own findings', async () => {
      await page.click('#left-out a');
      expect(await page.innerText(':target')).toMatch(
        new RegExp(`^Findings of ${built.tokens.damaged.slice(0, 7)}[^]*merkle.mismatch`),
      );
    });

    it('leads to the right comment where the server gave out an id twice', async () => {
      for (const [word, text] of [
        ['early+remark', 'Early remark'],
        ['zebra', 'Zebra crossing'],
      ]) {
        await answered(`search.html#q=${word}`);
        await page.click('.hits a');
        expect(await page.innerText(':target > .prose')).toBe(text);
      }
      await page.click(':target a.who');
      await page.click('.comment:has-text("Zebra") a[href*="#comment-2_2"]');
      expect(await page.innerText(':target > .prose')).toBe('Zebra crossing');
    });

    it('opens an earlier wording at the words, and says that a deadline moved', async () => {
      await answered('search.html#q=giraf+BUDGET');
      await page.click('.hits a');
      await page.waitForSelector('#version-1 mark');
      expect(await texts('#version-1 p:has-text("giraffes") mark')).toEqual(['budget', 'giraffes']);
      expect(await isOnScreen('#version-1 mark + mark')).toBe(true);
      await page.click('#compare button');
      expect(await page.innerText('#compare .facts')).toBe(
        'The deadline moved from 2020-06-05 to 2020-06-19',
      );
    });

    it('keeps the place in the results for a reader who goes back', async () => {
      await answered('search.html#q=onerror');
      const link = page.locator('.hits a').nth(20);
      await link.scrollIntoViewIfNeeded();
      const place: number = await page.evaluate('scrollY');
      expect(place).toBeGreaterThan(1000);
      await link.click();
      await page.waitForURL('**/proposals/*');
      await page.goBack();
      await page.waitForSelector('.hits');
      expect(await page.evaluate('scrollY')).toBe(place);
    });

    it("shows the votes that decide a runoff, and each loser's reason", async () => {
      const rows = async (role: keyof typeof built.tokens) => {
        await open(pageOf(role));
        const all = await texts('#submissions tbody tr');
        return all.map((row) => row.split('RFP submission')[1]?.trim().replace(/\s+/g, ' '));
      };
      expect(await rows('rfpWithoutWinner')).toEqual([
        'Rejected below quorum 2 yes 0 no 2 net',
        'Rejected below the pass mark 1 yes 4 no -3 net',
      ]);
      expect(await page.innerText('#submissions .section-head')).toContain('has no winner');
      expect(await rows('rfp')).toEqual([
        'Approved 6 yes 1 no 5 net',
        'Rejected another had more net votes 4 yes 1 no 3 net',
        'Abandoned not in the runoff',
      ]);
    });

    it('shades the side to which a table can scroll', async () => {
      await open(pageOf('rfp'));
      for (const selector of ['#anchors .scroll', '.prose table']) {
        const table = page.locator(selector);
        await table.evaluate((element) => {
          for (const child of element.children) child.style.visibility = 'hidden';
          element.scrollIntoView({ block: 'center' });
        });
        const { x, y, width } = (await table.boundingBox())!;
        const pixelAt = (left: number) =>
          page.screenshot({ clip: { x: x + left, y: y + 5, width: 1, height: 1 } });
        const plain = await pixelAt(width / 2);
        expect([plain.equals(await pixelAt(2)), plain.equals(await pixelAt(width - 3))]).toEqual([
          true,
          false,
        ]);
      }
    });

    it('takes a ticket with spaces and line breaks inside', async () => {
      await answered('tickets.html');
      const [start, end] = [built.ticket.slice(0, 30), built.ticket.slice(30)];
      await page.keyboard.insertText(`${start}\r\n  ${end.replace(/..../g, '$&\u00a0')}`);
      expect(await page.innerText('#answer h2')).toMatch(/^\d+ votes$/);
      expect(await answered(`tickets.html#q=ticket+id+${built.ticket}`)).toMatch(/^\d+ votes/);
    });
  });

  it('keeps hostile text as text, within a narrow screen', async () => {
    await page.setViewportSize({ width: 360, height: 700 });
    await open('index.html');
    expect(await page.innerText(`[data-token="${built.tokens.belowQuorum}"]`)).toMatch(
      /100.0%\s+turnout 15.0%/,
    );
    const mallory = await page.getAttribute(
      `[data-token="${built.tokens.breakout}"] a.who`,
      'href',
    );
    for (const [path, shown] of [
      ['index.html', '<img src=x onerror=alert(1)>'],
      [pageOf('hostile'), '<script>alert("svg")</script>'],
      [pageOf('breakout'), '</canvas></bdi><img src=x'],
      ['people.html', '<img src=x onerror=alert(1)>'],
      [mallory!, '</canvas></bdi><img src=x'],
      [`search.html#q=${encodeURIComponent(BREAKOUT)}`, '</canvas></bdi><img src=x'],
      [`tickets.html#q=${built.ticket}`, '</title></script></canvas>'],
    ] as const) {
      await (path.includes('#q=') ? answered(path) : open(path));
      if (path === pageOf('breakout')) {
        await page.click('#compare button');
        expect(await page.innerText('#compare .diff')).toContain(shown);
      }
      await page.evaluate(`document.querySelectorAll('details').forEach((d) => (d.open = true))`);
      expect(await page.innerText('body')).toContain(shown);
      const live =
        'body :is(script, iframe, object, embed, link, style, image, [onerror], [onload], img:not([src$=".png"], [src$="icon.svg"]), a[href^="javascript"])';
      expect(await page.locator(live).count()).toBe(0);
      expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(360);
    }
  });

  it("breaks no word of a proposal's title on a phone", async () => {
    await page.setViewportSize({ width: 375, height: 700 });
    for (const path of ['index.html', pageOf('runoffPassingLoser')]) {
      await open(path);
      const broken =
        await page.evaluate(`[...document.querySelectorAll('h1 bdi, td.name > a bdi')].flatMap(({ firstChild: text }) =>
        [...text.data.matchAll(/(?<!\\S)\\w{2,20}(?!\\S)/g)].filter(({ index, 0: word }) => {
          const range = new Range();
          range.setStart(text, index);
          range.setEnd(text, index + word.length);
          return range.getClientRects().length > 1;
        }).map(([word]) => word))`);
      expect(broken).toEqual([]);
    }
  });

  it("shows a finding's sentence before it is expanded", async () => {
    await open('index.html');
    const { findings } = JSON.parse(readFileSync(join(out, 'report.json'), 'utf8')) as Report;
    const { code, message } = findings.find(({ severity }) => severity === 'warning')!;
    expect(await page.innerText(`.finding:not([open]):has(code:text-is("${code}"))`)).toContain(
      message,
    );
  });

  itSlow.each([
    ['light', 390],
    ['dark', 1280],
  ] as const)(
    'gives axe-core nothing to find on any kind of page: %s, %d px',
    async (colorScheme, width) => {
      await page.setViewportSize({ width, height: 700 });
      await page.emulateMedia({ colorScheme });
      await open(pageOf('edited'));
      const author = (await page.getAttribute('.lede a.who', 'href'))!.replace('../', '');
      const found: string[] = [];
      for (const path of [
        'index.html',
        ...(['edited', 'rfp', 'hostile'] as const).map(pageOf),
        'people.html',
        author,
        'search.html#q=thank',
        `tickets.html#q=${built.ticket}`,
      ]) {
        await (path.includes('#q=') ? answered(path) : open(path));
        await page.evaluate(`document.querySelectorAll('details').forEach((d) => (d.open = true))`);
        // axe judges no contrast over a gradient, such as the shadows of a table that scrolls.
        await page.evaluate(
          `document.querySelectorAll('.scroll, table').forEach((e) => (e.style.backgroundImage = 'none'))`,
        );
        await page.evaluate(AXE);
        // To preload stylesheets axe would fetch them, which the page's policy forbids.
        const { violations, passes }: AxeResults = await page.evaluate(
          `axe.run({ preload: false, resultTypes: ['violations'] })`,
        );
        expect(passes.map(({ id }) => id)).toContain('color-contrast');
        for (const { id, nodes } of violations)
          found.push(`${path}: ${id}: ${nodes[0]?.html}: ${nodes[0]?.failureSummary}`);
      }
      expect(found).toEqual([]);
    },
  );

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
