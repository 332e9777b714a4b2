import { describe, expect, it } from 'vitest';
import type { Witnesses } from '../../../src/checks/history/anchor-witnesses.js';
import { AnchorChecker } from '../../../src/checks/history/anchors.js';
import { Ledger } from '../../../src/findings/ledger.js';
import { merkleBranch, merkleRoot } from '../../builder/index.js';
import { countedIn, foundIn } from '../signing.js';
import { commitId, fileOf, timelineOf } from './made-up.js';

const [TRANSACTION, OTHER] = ['e', 'f'].map((digit) => digit.repeat(64));
const [TIME, HOUR] = [1_600_000_000, 3600];
const UNKNOWN_COMMIT = 15;

/** Commit 3 makes an anchor of the `listed` commits, and commit 5 confirms it. */
function anchorOf(listed = [2, 1]) {
  const digests = listed.map((index) => commitId(index).padEnd(64, '0'));
  const root = merkleRoot(digests);
  const lines = digests.map((digest) => `${digest} Subject`);
  const confirming = [`${root} anchored in TX ${TRANSACTION}`];
  const witnesses = {
    root,
    listing: { root, line: 10, time: 1, lines },
    confirmation: { root, line: 20, time: TIME, lines: confirming },
    anchorCommit: { kind: 'anchor', root, commit: 3, lines: lines.map((line) => `${line} `) },
    confirmationCommit: { kind: 'confirmation', root, commit: 5, lines: confirming },
  } satisfies Witnesses;
  const proof = {
    chaintimestamp: TIME,
    transaction: TRANSACTION,
    merkleroot: merkleRoot([root, OTHER]),
    merklepath: merkleBranch([root, OTHER], root),
  };
  return { digests, witnesses, proof };
}

interface Case extends Partial<Witnesses> {
  listed?: number[];
  proof?: object | null;
  history?: 'whole' | 'shallow' | 'none';
}

function check({ listed, proof: altered, history = 'whole', ...changes }: Case) {
  const { witnesses, proof } = anchorOf(listed);
  const ledger = new Ledger();
  const timeline = history === 'none' ? undefined : timelineOf({ shallow: history === 'shallow' });
  const file = altered === null ? undefined : fileOf('p', JSON.stringify({ ...proof, ...altered }));
  const anchor = new AnchorChecker(ledger, timeline).check({ ...witnesses, ...changes }, file);
  const counted = countedIn({ ledger });
  const [result, proofResult] = [counted.anchor, counted.anchorProof].map((counts) => {
    expect(Object.values(counts)).toEqual([1]);
    return Object.keys(counts)[0];
  });
  expect(anchor.verdict).toBe(['verified', 'failed'].includes(result) ? result : 'unverifiable');
  expect(anchor.confirmation !== undefined).toBe(proofResult === 'verified');
  return { anchor, outcome: [result, proofResult, ...foundIn({ ledger })].join(' ') };
}

const { digests, witnesses, proof } = anchorOf();
const { listing, confirmation, anchorCommit, confirmationCommit } = witnesses;
const UNCONFIRMED = { confirmation: undefined, confirmationCommit: undefined, proof: null };
const NO_COMMITS = { anchorCommit: undefined, confirmationCommit: undefined };
const NEVER_COMMITTED = { ...UNCONFIRMED, ...NO_COMMITS };
const listingOf = (...lines: string[]) => ({ listing: { ...listing, lines } });
const confirmedBefore = (seconds: number) => ({
  earlierConfirmation: { ...confirmation, root: OTHER, time: TIME + seconds },
});

it('gives an anchor on which all witnesses agree its commit and its proof', () => {
  const { anchor, outcome } = check({});
  expect(outcome).toBe('verified verified');
  expect(anchor).toMatchObject({
    digests,
    commit: { id: commitId(3), time: 103 },
    confirmation: { chainTime: TIME, transaction: TRANSACTION, merkleRoot: proof.merkleroot },
  });
  expect(anchor.confirmation?.branch.leafCount).toBe(2);
});

describe('an anchor', () => {
  it.each<[string, Case, string]>([
    ['without history', { ...NO_COMMITS, history: 'none' }, 'noHistory verified'],
    [
      'from before a shallow clone',
      { ...NO_COMMITS, history: 'shallow' },
      'incompleteHistory verified',
    ],
    [
      'that a shallow clone only sees confirmed',
      { anchorCommit: undefined, history: 'shallow' },
      'incompleteHistory verified',
    ],
    [
      'of commits before a shallow clone',
      { listed: [2, UNKNOWN_COMMIT], history: 'shallow' },
      'incompleteHistory verified',
    ],
    ['that is not in the trail', { listing: undefined }, 'failed verified anchor.mismatch'],
    [
      'that is recorded twice',
      { repeated: { ...listing, line: 30 } },
      'failed verified anchor.mismatch:30',
    ],
    [
      'of other commits in the trail',
      listingOf(listing.lines[0]),
      'failed verified anchor.mismatch:10',
    ],
    [
      'with other subjects in the trail',
      listingOf(...listing.lines.map((line) => `${line}s`)),
      'failed verified anchor.mismatch:10',
    ],
    [
      'of another root',
      { anchorCommit: { ...anchorCommit, lines: [listing.lines[0]] } },
      'failed verified anchor.root:10',
    ],
    [
      'of no commits',
      { anchorCommit: { ...anchorCommit, lines: [] } },
      'failed verified anchor.root:10',
    ],
    [
      'of an unknown commit',
      { listed: [2, UNKNOWN_COMMIT] },
      'failed verified anchor.commitMissing:10',
    ],
    ['of its own commit', { listed: [3] }, 'failed verified anchor.commitMissing:10'],
    ['dated like an earlier one', confirmedBefore(4 * HOUR), 'verified verified'],
    [
      'dated well before an earlier one',
      confirmedBefore(4 * HOUR + 1),
      'failed verified anchor.outOfOrder:20',
    ],
    [
      'so dated, without history',
      { ...confirmedBefore(5 * HOUR), ...NO_COMMITS, history: 'none' },
      'failed verified anchor.outOfOrder:20',
    ],
    [
      'that was never confirmed',
      { ...UNCONFIRMED, ...confirmedBefore(0) },
      'verified unconfirmed anchor.unconfirmed:10',
    ],
  ])('%s', (_, changes, outcome) => expect(check(changes).outcome).toBe(outcome));
});

describe('a record in the trail that no commit made', () => {
  const INTERRUPTED = 'unconfirmed anchor.interrupted:10 anchor.unconfirmed:10';
  it.each<[string, Case, string]>([
    ['is a warning', {}, `verified ${INTERRUPTED}`],
    [
      'is not verified if it is cut short',
      listingOf(listing.lines[0]),
      `unconfirmed ${INTERRUPTED}`,
    ],
    ['is not verified as a bare header', listingOf(), `unconfirmed ${INTERRUPTED}`],
    [
      'is not judged in a shallow clone',
      { history: 'shallow' },
      'incompleteHistory unconfirmed anchor.unconfirmed:10',
    ],
    [
      'fails if malformed',
      listingOf('junk'),
      'failed unconfirmed anchor.root:10 anchor.unconfirmed:10',
    ],
    [
      'fails if cut short in a copy without history',
      { ...listingOf(listing.lines[0]), history: 'none' },
      'failed unconfirmed anchor.root:10 anchor.unconfirmed:10',
    ],
    [
      'fails if a commit is gone',
      { listed: [2, UNKNOWN_COMMIT] },
      'failed unconfirmed anchor.commitMissing:10 anchor.unconfirmed:10',
    ],
    [
      'fails with a proof',
      { proof: {} },
      'failed failed anchor.commitMissing:10 anchor.mismatch:1',
    ],
    [
      'fails if the trail confirms it',
      { confirmation },
      'failed failed anchor.commitMissing:10 anchor.mismatch',
    ],
    [
      'fails if a commit confirms it',
      { confirmationCommit },
      'failed failed anchor.commitMissing:10 anchor.mismatch',
    ],
    [
      'fails with a proof that the trail confirms',
      { confirmation, proof: {} },
      'failed failed anchor.commitMissing:10 anchor.mismatch:1',
    ],
  ])('%s', (_, changes, outcome) => {
    expect(check({ ...NEVER_COMMITTED, ...changes }).outcome).toBe(outcome);
  });
});

describe('a confirmation', () => {
  const MISMATCH = 'failed anchor.mismatch:1';
  const INTERRUPTED = 'unconfirmed anchor.interrupted:20';
  it.each<[string, Case, string]>([
    ['without its proof', { proof: null }, 'failed anchor.mismatch'],
    ['in a commit alone', { proof: null, confirmation: undefined }, 'failed anchor.mismatch'],
    ['in a proof alone', { ...UNCONFIRMED, proof: {} }, MISMATCH],
    ['with an unreadable proof', { proof: { merkleroot: 1 } }, 'failed file.invalid:1'],
    ['with a proof of another root', { proof: { merkleroot: OTHER } }, 'failed anchor.proof:1'],
    [
      'with a proof of another leaf',
      { proof: { merklepath: merkleBranch([witnesses.root, OTHER], OTHER) } },
      'failed anchor.proof:1',
    ],
    ['with a proof of another transaction', { proof: { transaction: OTHER } }, MISMATCH],
    ['that the trail words otherwise', { confirmation: { ...confirmation, lines: [] } }, MISMATCH],
    ['with a proof of another time', { proof: { chaintimestamp: TIME + 1 } }, MISMATCH],
    [
      'whose commit says otherwise',
      { confirmationCommit: { ...confirmationCommit, lines: [] } },
      MISMATCH,
    ],
    [
      'whose commit precedes the anchor',
      { confirmationCommit: { ...confirmationCommit, commit: 2 } },
      MISMATCH,
    ],
    [
      'whose commit follows the anchor',
      { confirmationCommit: { ...confirmationCommit, commit: 4 } },
      'verified',
    ],
    ['that was never committed', { confirmationCommit: undefined }, INTERRUPTED],
    ['that stopped before its proof', { confirmationCommit: undefined, proof: null }, INTERRUPTED],
    [
      'that was never committed and has a false proof',
      { confirmationCommit: undefined, proof: { merkleroot: OTHER } },
      'failed anchor.proof:1',
    ],
  ])('%s', (_, changes, outcome) => expect(check(changes).outcome).toBe(`verified ${outcome}`));
});
