import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { filesIn, scratch } from '../support/folders.js';
import { git, stoppedServerScenario, writeDataFolder } from './index.js';

const { server, tokens } = stoppedServerScenario();
const { vetted, unvetted, journals } = writeDataFolder(server, scratch());

it('keeps each unpublished record on a branch, and master checked out', () => {
  const { censored, edited } = tokens;
  expect(git(unvetted, 'fsck', '--strict', '--full')).toBe('');
  expect(git(unvetted, 'status', '--porcelain', '--branch')).toBe('## master\n');
  const subjects = (token: string) => git(unvetted, 'log', '--format=%s', `master..${token}`);
  expect(subjects(edited)).toBe(`Update record ${edited}\nAdd record ${edited}\n`);
  expect(subjects(censored)).toMatch(/^Update record status \w+ censored\nUpdate .*\nAdd .*\n$/);
  expect(git(vetted, 'log', '--all', '--stat')).not.toContain(edited);
});

it("has live journals that go on from git's copies", () => {
  const { voted } = tokens;
  const files = filesIn(join(journals, voted));
  expect(files).toEqual(['ballot.journal', 'commentid.txt', 'comments.journal']);
  const live = readFileSync(join(journals, voted, 'ballot.journal'), 'utf8').split('\n');
  expect([live.length, `${live[0]}\n`]).toEqual([
    5,
    server.read(server.journalPath(voted, 'ballot')),
  ]);
});
