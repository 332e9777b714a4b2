import { describe, expect, it } from 'vitest';
import { Chain } from '../../../src/checks/chain/chain.js';
import { checkSnapshot } from '../../../src/checks/chain/snapshot.js';
import type { Snapshot, Version } from '../../../src/legacy/model.js';
import { TicketList } from '../../../src/legacy/ticket-list.js';
import { BLOCK_TIME, Chain as Built, derive, GENESIS_TIME } from '../../builder/index.js';
import { contextWith, countedIn, foundIn } from '../signing.js';
import { chainOf, type Extent } from './chains.js';

const idsOf = (seed: string) =>
  Array.from({ length: 8 }, (_, i) => Buffer.from(derive(seed, i)).toString('hex')).sort();
const pool = idsOf('pool');
const [START, OPENING, END, TOLERANCE] = [20, 36, 40, 3 * 3600];
const built = new Built();
const startHash = built.snapshot(START, pool).hash;
built.settle(22);
const timeAt = (height: number) => GENESIS_TIME + BLOCK_TIME * height;
const honest = { startHeight: START, startHash, endHeight: END, tickets: TicketList.of(pool) };
const versionWith = (changes: Partial<Snapshot> = {}) =>
  ({ folder: 't/1', voteStart: { duration: 4 }, snapshot: { ...honest, ...changes } }) as Version;

function check(version: Version, chain: Extent | Chain | 'noEvidence' = {}, startedAt?: number) {
  const context = contextWith();
  const given = typeof chain === 'string' || chain instanceof Chain ? chain : chainOf(built, chain);
  const result = checkSnapshot(context, given, version, startedAt);
  const counted = Object.keys(countedIn(context).snapshot).join();
  return { ...result, counted, found: foundIn(context) };
}
const unchecked = (counted: string) => ({
  verdict: 'unverifiable',
  isContradicted: false,
  counted,
  found: [],
});
const differing = (isContradicted: boolean) => ({
  ...unchecked('otherPool'),
  isContradicted,
  found: ['snapshot.mismatch:1'],
});

it("verifies the chain's own pool, and gives the times of the vote's first and last block", () => {
  expect(check(versionWith())).toEqual({
    ...unchecked('verified'),
    verdict: 'verified',
    openedAt: timeAt(OPENING),
    closedAt: timeAt(END),
  });
});

it('takes no time from a header that is untrusted, absent, or not the due end', () => {
  const untimed = { verdict: 'verified', openedAt: undefined, closedAt: undefined };
  const trusted = [START + 1];
  expect(check(versionWith(), { trusted })).toMatchObject(untimed);
  expect(check(versionWith(), { trusted, runs: [[0, START + 1]] })).toMatchObject(untimed);
  expect(check(versionWith({ endHeight: END + 1 })).closedAt).toBeUndefined();
});

it('leaves unchecked what it has no snapshot, evidence or header for', () => {
  expect(check({ ...versionWith(), snapshot: undefined })).toEqual(unchecked('noSnapshot'));
  expect(check({ ...versionWith(), voteStart: undefined })).toEqual(unchecked('noSnapshot'));
  expect(check(versionWith(), 'noEvidence')).toEqual(unchecked('noEvidence'));
  expect(check(versionWith(), { runs: [[START + 1, END]] })).toEqual(unchecked('noBlocks'));
  expect(check(versionWith(), { runs: [[0, START]] })).toEqual(unchecked('noBlocks'));
});

it("needs a checkpoint's word for the snapshot's block and for the next", () => {
  expect(check(versionWith(), { trusted: [] })).toEqual(unchecked('unlinked'));
  expect(check(versionWith(), { trusted: [START] })).toEqual(unchecked('unlinked'));
  const onlyNext = chainOf(built);
  onlyNext.isTrusted = ({ height }) => height !== START;
  expect(check(versionWith(), onlyNext)).toEqual(unchecked('unlinked'));
});

describe.each<[string, Partial<Snapshot>]>([
  ['another block', { startHash: 'f'.repeat(64) }],
  ['a ticket less', { tickets: TicketList.of(pool.slice(1)) }],
  ['other tickets', { tickets: TicketList.of(idsOf('other')) }],
])('a snapshot with %s', (_, changes) => {
  it('is contradicted by trusted headers, and only differs from others', () => {
    expect(check(versionWith(changes))).toEqual(differing(true));
    expect(check(versionWith(changes), { trusted: [] })).toEqual(differing(false));
  });
});

it('is contradicted only by the header that differs, whatever other header is absent', () => {
  const shorter = { tickets: TicketList.of(pool.slice(1)) };
  const otherBlock = { startHash: 'f'.repeat(64) };
  const trusted = [START];
  expect(check(versionWith(shorter), { trusted })).toEqual(differing(false));
  expect(check(versionWith({ ...shorter, ...otherBlock }), { trusted })).toEqual(differing(true));
  expect(check(versionWith(otherBlock), { trusted, runs: [[0, START]] })).toEqual(differing(true));
});

it("differs from a header whose pool size alone is not the list's", () => {
  const chain = chainOf(built);
  const headerAt = chain.headerAt.bind(chain);
  chain.headerAt = (height) => ({ ...headerAt(height)!, poolSize: pool.length + 1 });
  expect(check(versionWith(), chain)).toEqual(differing(true));
});

describe("the date of a vote's start", () => {
  const [earliest, latest] = [timeAt(OPENING) - TOLERANCE, timeAt(OPENING + 1) + TOLERANCE];

  it.each([earliest, latest])('fits within three hours of the opening block: %d', (time) => {
    expect(check(versionWith(), {}, time).verdict).toBe('verified');
  });

  it.each([earliest - 1, latest + 1])('contradicts a real pool of another time: %d', (time) => {
    expect(check(versionWith(), {}, time)).toEqual(differing(true));
    expect(check(versionWith(), { trusted: [START + 1] }, time)).toEqual(differing(false));
  });

  it('is not passed over when its headers are cut off or unlinked', () => {
    const trusted = [OPENING];
    const runs: Extent['runs'] = [[0, OPENING]];
    expect(check(versionWith(), { trusted, runs }, latest + 1)).toEqual(unchecked('noBlocks'));
    expect(check(versionWith(), { trusted }, latest)).toEqual(unchecked('unlinked'));
  });
});
