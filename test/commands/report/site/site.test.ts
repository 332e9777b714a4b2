import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { describe, expect, it } from 'vitest';
import { escapeHtml } from '../../../../src/commands/report/site/html.js';
import { recordOf } from '../../../../src/findings/catalogue.js';
import { migrateArchive } from '../../../../src/index.js';
import { CENSORED_TEXT, LegacyServer } from '../../../builder/index.js';
import { buyElectorate } from '../../../builder/scenario/electorate.js';
import { Polls } from '../../../builder/scenario/votes.js';
import { cli } from '../../../support/cli.js';
import { alter, copyOf, filesIn, hashesOf, readJson, scratch } from '../../../support/folders.js';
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

  it("shows a parent id that names no comment wherever it shows the comment's text", async () => {
    const server = new LegacyServer({ network: 'simnet' });
    const [alice, bob] = [server.user('alice'), server.user('bob')];
    const token = server.propose({ name: 'A plan', author: alice });
    server.comment(token, bob, 'support this', 'I cannot');
    server.censor(token, server.comment(token, bob, 'Spam', CENSORED_TEXT), 'Spam');
    server.hour();
    const { out } = await reported(written(server), { includeCensored: true });
    const pagesWith = (text: string) => filesHolding(out, text).filter((p) => /^p.*html$/.test(p));
    expect(pagesWith('support this')).toHaveLength(2);
    expect(pagesWith('I cannot')).toEqual(pagesWith('support this'));
    expect(pagesWith(CENSORED_TEXT)).toEqual([`proposals/${token}.html`]);
  });

  it('counts commenters as keys where only the author has a name', async () => {
    const evidence = copyOf(built.evidence);
    const users = Object.entries<{ username: string }>(readJson(evidence, 'users.json'));
    const pageWith = async (names: string[]) => {
      const kept = users.filter(([, { username }]) => names.includes(username));
      writeFileSync(join(evidence, 'users.json'), JSON.stringify(Object.fromEntries(kept)));
      return read((await reported(built, { evidence })).out, built.page);
    };
    expect(await pageWith(['alice'])).toContain('by 1 key');
    expect(await pageWith(['bob'])).toContain('by 1 user');
  });

  it('says what was not checked or not signed', async () => {
    const page = read((await reported(built, { serverKey: undefined })).out, built.page);
    expect(page).toContain('It covers only the token');
    expect(page).toContain('receipt not checked');
    expect(page).toContain('transaction not checked');
    expect(page).not.toMatch(/(receipt|transaction) verified/);
  });

  it.each([
    [{}, 'No check was skipped. No evidence from outside'],
    [{ skip: ['voteSigner'] }, 'skipped by choice: Votes signed by their ticket.'],
    [{ evidence: built.evidence }, 'supplied by whoever made this site'],
  ] as const)('says on every page what it rests on (%#)', async (options, words) => {
    const { out } = await reported(built, options);
    const pages = filesIn(out).filter((path) => path.endsWith('.html'));
    expect(pages.length).toBeGreaterThan(6);
    expect(filesHolding(out, words)).toEqual(pages);
  });

  it("says that a migrated folder's evidence came with the folder", async () => {
    const archive = scratch();
    await migrateArchive(built.archive, {
      ...built.options,
      evidence: built.evidence,
      out: archive,
    });
    const { out } = await reported({ ...built, archive });
    expect(read(out, built.page)).toContain('came with the migrated folder');
  });

  it('tells visitors of no flag, and links to no file that it lacks', async () => {
    const { out } = await reported(built, { serverKey: undefined });
    expect(read(out, 'index.html')).toContain('That needs the server&#39;s key.');
    const files = filesIn(out);
    for (const path of files.filter((name) => name.endsWith('.html'))) {
      if (path !== 'tickets.html') expect(read(out, path)).not.toMatch(/[ >]--[a-z]/);
      for (const [, target] of read(out, path).matchAll(/(?:href|src)="([^"#]+)/g)) {
        expect(files).toContain(posix.join(path, '..', target!));
      }
    }
  });

  it("leaves the tickets out when asked, and replaces an earlier release's site", async () => {
    const { out } = await reported(built);
    expect(filesIn(out).filter((path) => path.startsWith('tickets'))).toHaveLength(2 + 16);
    writeFileSync(join(out, 'assets/chart-theme.js'), '');
    const args = ['report', built.archive, ...built.flags, '--jobs', '1', '--no-tickets'];
    expect((await cli([...args, '--out', out])).code).toBe(0);
    expect(filesIn(out).filter((path) => /^tickets|chart-theme/.test(path))).toEqual([]);
    expect(filesHolding(out, 'tickets.html')).toEqual([]);
  });

  it('says of a runoff that a submission is left out, and names no winner', async () => {
    const server = new LegacyServer({ network: 'simnet' });
    const polls = new Polls(server, buyElectorate(server));
    const rfp = polls.rfp('An RFP');
    const { strong, weak } = polls.runoff(rfp, { strong: [6, 0], weak: [4, 0] });
    const altered = written(server, { git: false });
    alter(join(altered.archive, strong, '1/payload/index.md'), (text) => `${text}!`);
    const { out } = await reported(altered);
    for (const token of [rfp, weak]) {
      expect(read(out, `proposals/${token}.html`)).toMatch(
        new RegExp(
          `runoff cannot be decided[^]*${strong.slice(0, 7)}</code> is left out.*"../index.html#findings-${strong}"`,
        ),
      );
    }
    expect(read(out, 'tickets.html')).toContain('1 proposal that is left out');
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
    expect(read(out, 'index.html')).toContain(escapeHtml(recordOf('merkle.mismatch')!.title));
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
