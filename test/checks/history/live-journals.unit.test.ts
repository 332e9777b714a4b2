import { describe, expect, it } from 'vitest';
import {
  checkLastCommentId,
  checkLiveJournals,
} from '../../../src/checks/history/live-journals.js';
import { Ledger } from '../../../src/findings/ledger.js';
import type { Proposal } from '../../../src/legacy/model.js';

const token = 'a'.repeat(64);
const path = `journals/${token}/ballot.journal`;

function outcomeOf(parts: object, check: (ledger: Ledger, proposal: Proposal) => void) {
  const ledger = new Ledger(token);
  check(ledger, { token, live: [], versions: [], discussion: [], ...parts } as unknown as Proposal);
  const findings = ledger.findings();
  return { codes: findings.map(({ code }) => code).sort(), findings, ledger };
}

describe('live journals', () => {
  const checked = (parts: object, isCommitPinned = false) =>
    outcomeOf(parts, (ledger, proposal) => checkLiveJournals(ledger, proposal, isCommitPinned));

  it('have lines that history cannot check', () => {
    const { findings, ledger } = checked({ live: [{ path, liveLines: 3 }] });
    expect(findings).toMatchObject([
      { code: 'journal.live', path, message: expect.stringContaining('3 lines') },
    ]);
    expect(Ledger.total([ledger], 'history')).toMatchObject({ verified: 0, reasons: { live: 1 } });
  });

  it('fail under a pinned commit, unless they have no line of their own', () => {
    expect(checked({ live: [{ path, liveLines: 1 }] }, true).codes).toEqual([
      'history.unpinned',
      'journal.live',
    ]);
    expect(checked({ live: [{ path, liveLines: 0 }] }, true).codes).toEqual([]);
  });

  it.each([
    ['no vote was started', {}, ['voteStart.missing']],
    ['a vote was started', { voteStart: {} }, []],
    ["the version's own checks see a ballot", { ballot: {} }, []],
  ])('with votes, where %s', (_, version, codes) => {
    expect(checked({ ballot: { path }, versions: [{}, version] }).codes).toEqual(codes);
  });
});

it.each([
  [1, []],
  [2, []],
  [3, ['copy.lastCommentId']],
])('holds the counter %i against the comments, and not against the likes', (last, codes) => {
  const discussion = [
    { kind: 'comment', commentId: 2 },
    { kind: 'comment', commentId: 1 },
    { kind: 'like', commentId: 3 },
  ];
  const found = outcomeOf({ discussion }, (ledger, proposal) =>
    checkLastCommentId(ledger, proposal, last),
  );
  expect(found.codes).toEqual(codes);
});
