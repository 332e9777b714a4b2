import { expect, it } from 'vitest';
import { storySections } from '../../../src/cli/show/story.js';

const ANCHOR = {
  ...{ root: 'r', txid: 't', chain_time: '2020-01-01T00:00:00Z', anchor_check: 'verified' },
  ...{ block_time: '2020-02-02T00:00:00Z', block_height: 1234, block_check: 'verified' },
};

it.each([
  [{}, 'Version 1 existed by 2020-02-02 00:00 UTC, as block 1,234 proves.'],
  [{ block_check: 'unverifiable' }, 'by 2020-01-01 00:00 UTC. That time was not checked'],
  [{ transaction_check: 'failed' }, 'That anchor FAILS its check.'],
  [{ root: 'another' }, 'No confirmed anchor dates the latest version.'],
])('calls a date proven only by a verified block: %j', (cells, words) => {
  const proposal = {
    ...{ name: 'A plan', token: 'a', status: 'public', source: { commit: 'c' }, comment_count: 0 },
    ...{ timeline: [], vote: null, versions: [{ version: 1, anchor: 'r' }] },
    anchors: [{ ...ANCHOR, ...cells }],
  };
  expect(
    storySections({ proposal, versions: [] } as never, {}, Infinity)
      .flat()
      .join('\n'),
  ).toContain(words);
});
