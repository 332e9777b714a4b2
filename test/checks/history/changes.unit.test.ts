import { describe, expect, it } from 'vitest';
import { diffOfWorkTree, locateChanges } from '../../../src/checks/history/changes.js';
import { Ledger, LISTED_PER_CODE } from '../../../src/findings/ledger.js';
import { censorLine, commentLine, likeLine } from '../../builder/index.js';
import { journalOf, server, tickets, TOKEN, user, voteOf } from '../signing.js';

const code = 'history.modified';
const readBlob = async (id: string) => (id === 'lost' ? undefined : Buffer.from(id));

/** A blob's text is its id here. Gives the finding's line and the words that were added to it. */
async function locate(name: string, before: string | undefined, after: string | undefined) {
  const [ledger, path] = [new Ledger(), `${TOKEN}/1/${name}`];
  ledger.report(code, { path }, 'found');
  await locateChanges(ledger, [{ code, path, before, after, command: 'git' }], readBlob);
  const [{ line, message }] = ledger.findings();
  expect(message).toMatch(/^found; .*to see the change, run git$/);
  return [line, ...message.split('; ').slice(1, -1)];
}

describe('a change', () => {
  const [first, second, third] = tickets.map((ticket) => journalOf([voteOf(ticket)]).toString());
  const ballot = 'plugins/decred/ballot.journal';
  const held = `the first line that differs held the vote of ticket ${tickets[1].id}`;

  it.each([
    ['a replaced vote', ballot, first + second, first + third, [2, held]],
    ['a removed vote', ballot, first + second, first, [2, held]],
    ['an added vote', ballot, first, first + second, [2, held.replace('held', 'now holds')]],
    ['a line that is no vote', ballot, 'a\nb\n', 'a\nc\n', [2]],
    ['a text', 'payload/index.md', `\n${first}`, `\n${second}`, [2]],
    ['a picture', 'payload/a.png', 'a\n\0', 'a\nb', [undefined]],
    ['a new file', ballot, undefined, first, [undefined]],
    ['a deleted file', ballot, first, undefined, [undefined]],
    [
      'lost content',
      ballot,
      'lost',
      first,
      [undefined, expect.stringContaining('this copy lacks')],
    ],
  ])('is located for %s', async (_, name, before, after, expected) => {
    expect(await locate(name, before, after)).toEqual(expected);
  });

  const signing = { token: TOKEN, signer: user, server, timestamp: 1 };
  it.each([
    ['comment 7', commentLine(signing, '7', '0', 'Secret')],
    ['a like of comment 7', likeLine(signing, '7', '1')],
    ['the censoring of comment 7', censorLine(signing, '7', 'Secret')],
  ])('names %s without its text', async (entry, line) => {
    expect(await locate('plugins/decred/comments.journal', line, '')).toEqual([
      1,
      `the first line that differs held ${entry}`,
    ]);
  });

  it('is not read for a finding past the listing limit, whose digest stays as it was', async () => {
    const ledger = new Ledger();
    const changes = Array.from({ length: LISTED_PER_CODE + 1 }, (_, i) => {
      ledger.report(code, { path: `${i}` }, 'found');
      return { code, path: `${i}`, before: 'a', after: 'b', command: 'git' } as const;
    });
    const unlisted = ledger.findings().at(-1);
    let reads = 0;
    await locateChanges(ledger, changes, (id) => (reads++, readBlob(id)));
    expect([reads, ledger.findings().at(-1)]).toEqual([2 * LISTED_PER_CODE, unlisted]);
  });
});

it.each([
  ['a/b-1.png', ' -- a/b-1.png'],
  ['a/my plan.png', ' -- "a/my plan.png"'],
  ...['$(id)', '`id`', "it's", 'x"y', 'x;y', 'x\ny', '*', '%PATH%', '!x', 'x\\', 'é'].map(
    (name) => [`a/b/${name}.png`, ' -- a/b'],
  ),
  [':(top)x/y', ''],
])('the command for %j holds nothing that a shell or git would interpret', (path, argument) => {
  expect(diffOfWorkTree(path)).toBe(`git diff HEAD${argument}`);
});
