/** The columns and pages that show blocks, from verdicts that the test sets itself. */
import { beforeAll, describe, expect, it } from 'vitest';
import { reportOfView } from '../../../../src/archive/verification/visibility.js';
import { anchorTable } from '../../../../src/commands/report/site/record-sections.js';
import { voteSection } from '../../../../src/commands/report/site/vote-section.js';
import type { Anchor } from '../../../../src/git/anchors.js';
import type {
  VerifiedProposal,
  VerifiedVoting,
} from '../../../../src/governance/verified-proposal.js';
import type { Proposal } from '../../../../src/index.js';
import { withInput } from '../../../../src/migrated/input.js';
import { tablesOf } from '../../../../src/tables/proposal-tables.js';
import { anchorRowOf } from '../../../../src/tables/rows/cells.js';
import { chainClock } from '../../../../src/tables/rows/vote-end.js';
import { smallArchive } from '../../lookup/setup.js';

const seconds = (time: string): number => Date.parse(time) / 1000;
const block = { height: 432_100, hash: 'b1'.repeat(32), time: seconds('2030-01-02T03:04:00Z') };
let verified: VerifiedProposal;
let anchor: Anchor;
let source: Proposal['source'];

function documentWith(more: Partial<VerifiedVoting>): Proposal {
  return tablesOf(
    { ...verified, voting: { ...verified.voting!, ...more } },
    {
      source,
      eligibleTickets: () => [],
      clock: chainClock('simnet', seconds('2031-01-01T00:00:00Z'), []),
    },
  ).document;
}

beforeAll(async () => {
  const { archive, options, tokens } = smallArchive();
  await withInput(archive, options, async (session) => {
    const view = await session.verify();
    const { shared } = view;
    verified = await view.loadOriginal(tokens[0]!);
    anchor = shared.anchors.find(({ confirmation }) => confirmation)!;
    source = reportOfView(view).source;
  });
});

describe("an anchor's block", () => {
  it.each([
    ['verified', 'verified', 'block verified'],
    ['failed', 'failed', 'block failed'],
    ['unverifiable', 'unverifiable', 'block not checked'],
    [undefined, 'unverifiable', 'block not checked'],
  ] as const)('with the verdict %s is %s', (blockVerdict, cell, words) => {
    const row = anchorRowOf({ ...anchor, block, blockVerdict });
    expect(row).toMatchObject({
      block_height: 432_100,
      block_hash: block.hash,
      block_time: '2030-01-02T03:04:00Z',
      block_check: cell,
    });
    const { text } = anchorTable({ ...documentWith({}), anchors: [row] }, []);
    expect(text).toMatch(new RegExp(`432,100[^]*${block.hash}[^]*${words}`));
    expect(text.includes('2030-01-02 03:04')).toBe(blockVerdict === 'verified');
  });
});

describe("a vote's blocks", () => {
  it('give its real start and end, and the span of its charts', () => {
    const [openedAt, closedAt] = ['2018-01-01T00:00:00Z', '2030-01-01T00:00:00Z'].map(seconds);
    const vote = documentWith({ openedAt, closedAt, snapshotVerdict: 'verified' }).vote!;
    expect(vote).toMatchObject({
      vote_opened_at: '2018-01-01T00:00:00Z',
      vote_ended: true,
      vote_ended_at: '2030-01-01T00:00:00Z',
      vote_ended_at_estimated: false,
      snapshot_check: 'verified',
    });
    const { text } = voteSection(vote, verified, 0);
    expect(text).toMatch(/Started.*2018-01-01 00:00.*header.*Ended.*2030-01-01 00:00.*header/);
    expect(text).toContain(`span&quot;:[${openedAt},${closedAt}]`);
    expect(text).toContain('list verified');
  });

  it('are claimed by no page without them', () => {
    const { text } = voteSection(documentWith({ snapshotVerdict: undefined }).vote!, verified, 0);
    expect(text).toContain('list not checked');
    expect(text).not.toMatch(/by its block&#39;s header|Ended/);
  });
});
