import { describe, expect, it } from 'vitest';
import { checkDiscussion, checkJournalCopies } from '../../src/checks/discussion.js';
import type { Proposal } from '../../src/legacy/model.js';
import { contextWith, countedIn, foundIn, signed, TOKEN as token } from './signing.js';

const comment = (commentId: number, parentId = '0', text = `Text ${commentId}`) => {
  return { kind: 'comment', token, commentId, parentId, text, ...signed(token + parentId + text) };
};
const like = (commentId: number) => {
  return { kind: 'like', token, commentId, vote: 1, ...signed(`${token}${commentId}1`) };
};
const censor = (commentId: number) => {
  return {
    kind: 'censor',
    token,
    commentId,
    reason: 'Spam',
    ...signed(`${token}${commentId}Spam`),
  };
};

function checked(entries: object[]) {
  const context = contextWith();
  const discussion = entries.map((entry, i) => ({ ...entry, line: i + 1 }));
  const verdicts = checkDiscussion(context, { discussion, comments: { path: 'j' } } as Proposal);
  return { ...context, verdicts };
}

it('verifies each kind of entry and its receipt', () => {
  const result = checked([comment(1), comment(2, '1'), like(1), like(1), censor(1), like(1)]);
  expect(foundIn(result)).toEqual([]);
  expect(countedIn(result)).toEqual({
    comment: { verified: 2 },
    like: { verified: 3 },
    censor: { verified: 1 },
    receipt: { verified: 6 },
  });
});

it.each([
  ['comment.signature', { ...comment(2), text: 'Forged' }, 'failed', 'verified'],
  ['like.signature', { ...like(1), vote: -1 }, 'failed', 'verified'],
  ['censor.signature', { ...censor(1), reason: 'Ham' }, 'failed', 'verified'],
  ['receipt.invalid', { ...like(1), receipt: comment(1).receipt }, 'verified', 'failed'],
])('fails an altered entry with %s', (code, entry, signature, receipt) => {
  const result = checked([comment(1), entry]);
  expect(result.verdicts[1]).toEqual({ signature, receipt });
  expect(result.ledger.findings()).toMatchObject([{ code, path: 'j', line: 2 }]);
});

it.each<[object[], string, string?]>([
  [[like(1), comment(1)], 'like.noComment:1'],
  [[comment(1), censor(2)], 'censor.noComment:2'],
  [[comment(1), censor(1), censor(1)], 'censor.repeated:3'],
  [[comment(1, '2'), comment(2)], 'comment.parent:1'],
  [[comment(1, '1')], 'comment.parent:1'],
  [[comment(1, '0I approve')], 'comment.parent:1'],
  [[comment(1), comment(2, '0', 'Text 1')], 'comment.duplicate:2'],
  [[comment(2), comment(1)], 'comment.order:1'],
  [[comment(1), comment(3), comment(2)], 'comment.order:2'],
  [[comment(0), comment(1)], 'comment.sequence:1'],
  [[comment(2)], 'comment.sequence:1', 'comment.skippedId:1'],
  [[comment(1), comment(1, '0', 'Again')], 'comment.sequence:2', 'comment.reusedId:2'],
])('reports what the entries refer to: %#', (entries, finding, ifVouched = finding) => {
  expect(foundIn(checked(entries))).toEqual([finding]);
  expect(foundIn(checked(entries), true)).toEqual([ifVouched]);
});

it('names both ends of a gap in the ids, which a like does not fill', () => {
  const { ledger } = checked([comment(1), comment(3), comment(7), like(6)]);
  expect(ledger.findings().map(({ message }) => message)).toEqual([
    'no readable comment 6 precedes this like',
    'comment 3 follows no comment 2',
    'comment 7 follows no comment 4 to 6',
  ]);
});

describe.each(['comments', 'ballot'])('the older copies of a %s journal', (journal) => {
  it.each<[(string | undefined)[], string[]]>([
    [[], []],
    [['a\n', undefined, 'a\nb', 'a\nb\nc\n', undefined], []],
    [['x\nb\n', 'a\nb\n'], ['journal.diverged:1']],
    [['a\nx\nc\n', 'a\nb\nc\n'], ['journal.diverged:2']],
    [['a\nb\nc\n', 'a\nbb\nc\n'], ['journal.diverged:2']],
    [['a\nb\n', 'a\n'], ['journal.diverged:2']],
  ])('must be prefixes of the newest: %j', (texts, findings) => {
    const context = contextWith();
    const versions = texts.map((text) => ({
      [journal]: text && { path: 'j', bytes: Buffer.from(text) },
    }));
    checkJournalCopies(context, { versions } as unknown as Proposal);
    expect(foundIn(context)).toEqual(findings);
  });
});
