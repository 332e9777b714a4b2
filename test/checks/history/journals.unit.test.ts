import { describe, expect, it } from 'vitest';
import type { Change } from '../../../src/checks/history/changes.js';
import {
  checkGrowth,
  claimedStates,
  divergedCopies,
} from '../../../src/checks/history/journals.js';
import { Ledger } from '../../../src/findings/ledger.js';
import { isPrefixOf } from '../../../src/git/journal-growth.js';
import { blobIdOf, fileOf, messagesIn, statesOf, timelineOf } from './made-up.js';

/** Takes the journal's text by commit. Git lacks the states in `lacking`. */
function check(texts: Record<number, string>, lacking: string[] = []) {
  const all = Object.values(texts);
  const file = fileOf('j', all.at(-1) as string);
  const known = all.slice(0, -1).filter((text) => !lacking.includes(text));
  const sizes = new Map(known.map((text) => [blobIdOf(text), text.length]));
  const states = claimedStates(file, statesOf(texts), sizes);
  const [ledger, changes] = [new Ledger(), [] as Change[]];
  const isPrefix = states.map((state) => isPrefixOf(file.bytes, state));
  const grew = checkGrowth(ledger, timelineOf(), states, isPrefix, changes);
  return { states, grew, changes, messages: messagesIn(ledger) };
}

describe('a journal', () => {
  it.each([
    ['that gains lines', { 1: 'a\n', 2: 'a\nb\n' }],
    ['that is committed again as it was', { 1: 'a\n', 2: 'a\n' }],
    ['that was committed with half a line', { 1: 'a\nb', 2: 'a\nbc\n' }],
  ])('%s only grew', (_, texts) => {
    expect(check(texts)).toMatchObject({ grew: true, messages: [], changes: [] });
  });

  it.each<[string, Record<number, string>]>([
    ['a changed line', { 1: 'a\n', 2: 'a\nb\n', 3: 'a\nx\n', 4: 'a\nx\ny\n' }],
    ['a half line that is changed', { 2: 'a\nb', 3: 'a\nxc\n' }],
    ['a line cut in half', { 2: 'a\nbc\n', 3: 'a\nb' }],
    ['a line cut in half and made whole again', { 2: 'a\nbc\n', 3: 'a\nb', 4: 'a\nbc\n' }],
  ])('with %s was rewritten by that commit', (_, texts) => {
    expect(check(texts)).toMatchObject({
      grew: false,
      messages: [
        'history.journalRewritten j: commit 333333333333 removed or changed earlier lines',
      ],
      changes: [
        {
          code: 'history.journalRewritten',
          before: blobIdOf(texts[2]),
          after: blobIdOf(texts[3]),
          command: 'git diff 222222222222 333333333333 -- j',
        },
      ],
    });
  });

  it('blames no single commit across a state that git lacks', () => {
    const { messages, changes } = check({ 1: 'a\n', 2: 'a\nb\n', 3: 'x\n' }, ['a\nb\n']);
    expect(messages[0]).toContain('commit 222222222222 or a later one removed');
    expect(changes[0].command).toBe('git diff 111111111111 333333333333 -- j');
  });

  it('does not date the state after one that git lacks', () => {
    const { states } = check({ 1: 'a', 2: 'ab', 3: 'abc', 4: 'abcd' }, ['ab']);
    expect(states.map(({ size, commit, until, dated }) => [size, commit, until, dated])).toEqual([
      [1, 1, 2, true],
      [3, 3, 4, false],
      [4, 4, undefined, true],
    ]);
  });

  it('has no state while it is deleted, and no date where history has none', () => {
    const states = claimedStates(fileOf('j', 'a'), statesOf({ 1: 'a', 2: null }, false), new Map());
    expect(states).toMatchObject([{ commit: 1, until: 2, dated: false }]);
  });
});

it('finds the older copies of a journal that the newest does not repeat', () => {
  const copies = [fileOf('1', 'a\n'), fileOf('2', 'x\n'), fileOf('3', 'a\nb\n')];
  expect(divergedCopies(copies)).toEqual([
    {
      code: 'journal.diverged',
      path: '2',
      before: copies[1].blobId,
      after: copies[2].blobId,
      command: 'git diff --no-index 2 3',
    },
  ]);
  expect(divergedCopies([])).toEqual([]);
});
