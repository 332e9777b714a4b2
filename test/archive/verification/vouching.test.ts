import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { migrateArchive, verifyArchive } from '../../../src/index.js';
import { git, LegacyServer } from '../../builder/index.js';
import { scratch } from '../../support/folders.js';
import { codesOf, written } from '../../support/scenario.js';
import { buildWorld } from '../../support/forgery/world.js';

const { options } = buildWorld();

describe.each<[string, string, string, (server: LegacyServer, token: string) => unknown]>([
  [
    'a vote from outside the snapshot',
    'vote.ineligible',
    'vote.outsideSnapshot',
    (s, token) => s.vote(token, s.buyTicket(), 'yes'),
  ],
  [
    'a comment id that was never used',
    'comment.sequence',
    'comment.skippedId',
    (s, token) => {
      s.proposal(token).comments++;
      s.comment(token, s.user('bob'), 'After the gap.');
    },
  ],
  [
    'a reply "1" beside a like, by one key',
    'signature.reused',
    'signature.shared',
    (s, token) => {
      s.like(token, s.user('bob'), '1');
      s.comment(token, s.user('bob'), '1', '1');
    },
  ],
  [
    'an attachment of 64 bytes that are no text',
    'merkle.ambiguous',
    'merkle.coincidence',
    (s) =>
      s.propose({
        name: 'Odd',
        author: s.user('bob'),
        attachments: { 'a.bin': Buffer.alloc(64, 0xff) },
      }),
  ],
])('%s', (_, error, vouched, act) => {
  function build(finish: (server: LegacyServer) => unknown) {
    const odd = new LegacyServer();
    const token = odd.propose({ name: 'Plan', author: odd.user('alice') });
    odd.comment(token, odd.user('alice'), 'First.');
    odd.authorize(token);
    odd.startVote(token, { eligible: odd.buyTickets(2) });
    odd.hour();
    act(odd, token);
    finish(odd);
    return odd;
  }
  const anchored = build((odd) => odd.hour());

  it('migrates where an anchor in a lawful history covers it', async () => {
    const { report, leftOut } = await migrateArchive(written(anchored).archive, {
      ...options,
      out: scratch(),
    });
    expect([codesOf(report), leftOut]).toEqual([[], []]);
    expect(report.findings.map(({ code }) => code)).toContain(vouched);
    expect(report.proposals.map(({ vote }) => vote?.outcome)).not.toContain('undetermined');
  });

  it('is an error under an anchor that the evidence does not bear out', async () => {
    const { archive, evidence } = written(anchored);
    expect(codesOf(await verifyArchive(archive, { ...options, evidence }))).toEqual([]);
    const earlier = written(build((odd) => odd.flush())).evidence;
    expect(codesOf(await verifyArchive(archive, { ...options, evidence: earlier }))).toEqual([
      error,
    ]);
  });

  it('is an error without history, in a shallow clone, and in a commit that no anchor covers', async () => {
    const shallow = join(scratch(), 'shallow');
    git(scratch(), 'clone', '-q', '--depth', '3', `file://${written(anchored).archive}`, shallow);
    const copies = [
      written(anchored, { git: false }).archive,
      shallow,
      written(build((odd) => odd.flush())).archive,
    ];
    for (const archive of copies)
      expect(codesOf(await verifyArchive(archive, options))).toEqual([error]);
  });
});

it.each<[string, string, (server: LegacyServer, token: string) => unknown]>([
  [
    "a stranger's reply as a censor",
    'signature.reused',
    (s, token) => s.censor(token, '1', 'No.', s.user('bob')),
  ],
  [
    'an index.md of 64 bytes that are no text',
    'merkle.ambiguous',
    (s) => s.propose({ name: 'Odd', text: '\0'.repeat(60), author: s.user('bob') }),
  ],
])('no anchor vouches for %s', async (_, error, act) => {
  const server = new LegacyServer();
  const token = server.propose({ name: 'Plan', author: server.user('alice') });
  server.comment(
    token,
    server.user('bob'),
    'No.',
    server.comment(token, server.user('alice'), 'Yes?'),
  );
  act(server, token);
  server.hour();
  expect(codesOf(await verifyArchive(written(server).archive, options))).toEqual([error]);
});
