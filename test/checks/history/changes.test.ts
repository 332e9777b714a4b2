import { execSync } from 'node:child_process';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { fingerprintFinding } from '../../../src/findings/baseline.js';
import { checkPath, migrateArchive, type Finding } from '../../../src/index.js';
import { withoutMatches } from '../../../src/findings/finding.js';
import { LegacyServer } from '../../builder/index.js';
import { alter, scratch } from '../../support/folders.js';
import { codesOf, written } from '../../support/scenario.js';

describe('a finding about a changed file', async () => {
  const server = new LegacyServer();
  const author = server.user('alice');
  const attachments = { 'my plan.txt': 'a\nb\nc\n', "$(false) it's.txt": 'a\n' };
  const token = server.propose({ name: 'Plan', author, attachments });
  for (const text of ['One', 'Two']) server.comment(token, author, text);
  server.hour();
  const comments = server.journalPath(token, 'comments');
  server.edit(token, { text: 'Edited.' });
  const tickets = server.buyTickets(3);
  server.authorize(token);
  server.startVote(token, { eligible: tickets });
  tickets.forEach((ticket, i) => server.vote(token, ticket, i === 1 ? 'no' : 'yes'));
  server.hour();
  const ballot = server.journalPath(token, 'ballot');
  const [spaced, odd] = Object.keys(attachments).map((name) => `${token}/1/payload/${name}`);
  server.commit('Update', {
    [ballot]: server.read(ballot).replace('bit":"1', 'bit":"2'),
    [spaced]: 'a\nb\nchanged\n',
    [odd]: 'changed\n',
  });
  const { archive, options } = written(server);
  alter(join(archive, comments), (text) => text.replace('Two', 'changed'));
  const out = scratch();
  const { report } = await migrateArchive(archive, { ...options, allowErrors: true, out });
  const find = (code: string, path: string) =>
    report.findings.find((found) => found.code === code && found.path === path) as Finding;

  describe.each([
    ['history.journalRewritten', ballot, 2, `held the vote of ticket ${tickets[1].id}`, 'bit":"1'],
    ['history.fileChanged', spaced, 3, 'after publication', '+changed'],
    ['history.fileChanged', odd, 1, 'after publication', '+changed'],
    ['history.modified', comments, 2, 'held comment 2', '"changed"'],
    ['journal.diverged', comments, 2, 'held comment 2', '"changed"'],
  ])('%s', (code, path, line, said, shown) => {
    const finding = find(code, path);

    it('gives the line, its entry and a command that shows the change', () => {
      expect(finding).toMatchObject({ line, message: expect.stringContaining(said) });
      // `git diff --no-index` exits 1 when it finds a difference.
      const command = `${finding.message.split(', run ')[1]} || echo`;
      expect(execSync(command, { cwd: archive, encoding: 'utf8' })).toContain(shown);
    });

    it('is the same finding in a copy that cannot give those details', () => {
      const bare = {
        ...finding,
        message: '',
        line: code === 'journal.diverged' ? line : undefined,
      };
      expect(fingerprintFinding(bare, 'bytes')).toBe(fingerprintFinding(finding, 'bytes'));
      expect(withoutMatches([bare], [finding])).toEqual([]);
    });
  });

  it('agrees with the stored report in a migrated folder, which lacks the old content', async () => {
    const result = await checkPath(out, options);
    expect(codesOf(result)).toEqual(codesOf(report));
    const rewritten = result.findings.find(({ code }) => code === 'history.journalRewritten');
    expect(rewritten?.message).toContain('this copy lacks the content');
  });
});
