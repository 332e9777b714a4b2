import { expect, it } from 'vitest';
import { checkVoteStarts } from '../../../src/checks/vote/start.js';
import { NETWORKS } from '../../../src/decred/networks.js';
import type { Proposal, VoteStart } from '../../../src/legacy/model.js';
import { voteStartText } from '../../../src/legacy/signed-texts.js';
import { contextWith, countedIn, foundIn, OTHER_TOKEN, signed, TOKEN } from '../signing.js';

function startWith(changes: Partial<VoteStart> = {}): VoteStart {
  const terms = {
    ...{ structVersion: 2, token: TOKEN, proposalVersion: 1, type: 'standard', mask: 3n },
    ...{ duration: 10, quorumPercentage: 20, passPercentage: 60, options: [] },
    ...changes,
  } as VoteStart;
  return { ...terms, ...signed(voteStartText(terms)) };
}

const streamsOf = (...ids: number[]) => new Map(ids.map((id) => [id, {}]));
const unvoted = { number: 1, folder: `${TOKEN}/1`, streams: streamsOf() };
const voted = {
  ...unvoted,
  streams: streamsOf(13, 14, 15),
  authorization: { action: 'authorize' },
  voteStart: startWith(),
  snapshot: { startHeight: 100, endHeight: 126 },
};
const oldStart = startWith({ structVersion: 1, proposalVersion: undefined });

function check(versions: object[], context = contextWith()) {
  const verdict = checkVoteStarts(context, { versions } as Proposal);
  return { verdict, counted: countedIn(context).voteStart, found: foundIn(context) };
}

it('verifies a start on the last version', () => {
  const second = { ...voted, number: 2, voteStart: startWith({ proposalVersion: 2 }) };
  const verified = { verdict: 'verified', counted: { verified: 1 }, found: [] };
  expect([check([voted]), check([unvoted, second])]).toEqual([verified, verified]);
});

it('has nothing to say of a proposal with no vote', () => {
  expect(check([unvoted])).toEqual({ found: [] });
});

it.each([
  ['altered terms', { ...voted.voteStart, quorumPercentage: 0 }, 'voteStart.signature:1'],
  ["another proposal's start", startWith({ token: OTHER_TOKEN }), 'token.mismatch:1'],
])('fails %s', (_, voteStart, code) => {
  const failed = { verdict: 'failed', counted: { failed: 1 }, found: [code] };
  expect(check([{ ...voted, voteStart }])).toEqual(failed);
});

it('counts an unreadable start as failed', () => {
  expect(check([{ ...voted, voteStart: undefined }])).toEqual({
    counted: { failed: 1 },
    found: [],
  });
});

it('reports a version that follows the one that was voted on, whatever the start signs', () => {
  const later = { ...unvoted, number: 2 };
  expect(check([voted, later]).found).toEqual(['voteStart.version:1']);
  expect(check([{ ...voted, voteStart: oldStart }, later]).found).toContain('voteStart.version:1');
});

const runoff = startWith({ type: 'runoff' });

it.each<[string, object, string[]]>([
  [
    'a start that signs only the token',
    { voteStart: oldStart },
    ['voteStart.unsignedParameters:1'],
  ],
  ["another version's start", { number: 2 }, ['voteStart.version:1']],
  ['a snapshot alone', { voteStart: undefined, streams: streamsOf(15) }, ['voteStart.missing']],
  [
    'a ballot alone',
    { voteStart: undefined, streams: streamsOf(), ballot: {} },
    ['voteStart.missing'],
  ],
  ['a revocation', { authorization: { action: 'revoke' } }, ['authorization.missing:1']],
  [
    'no authorization',
    { authorization: undefined, streams: streamsOf(14, 15) },
    ['authorization.missing:1'],
  ],
  ['no snapshot', { snapshot: undefined, streams: streamsOf(13, 14) }, ['file.missing']],
  ['a runoff with no metadata', { voteStart: runoff }, ['link.unresolved:1']],
  ['a runoff with no RFP', { voteStart: runoff, metadata: {} }, ['link.unresolved:1']],
  ['a runoff with its RFP', { voteStart: runoff, metadata: { linkTo: OTHER_TOKEN } }, []],
  ['another end', { snapshot: { startHeight: 100, endHeight: 127 } }, ['snapshot.endHeight:1']],
])('judges %s', (_, changes, found) => {
  expect(check([{ ...voted, ...changes }]).found).toEqual(found);
});

it('takes any end height on a network whose ticket maturity is unknown', () => {
  const version = { ...voted, snapshot: { startHeight: 100, endHeight: 999 } };
  expect(check([version], contextWith({ network: NETWORKS.hcash })).found).toEqual([]);
});
