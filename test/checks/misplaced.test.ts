/** Entries with good signatures and receipts that stand where the server would not have put them. */
import { describe, expect, it } from 'vitest';
import { verifyArchive } from '../../src/index.js';
import { commentLine, LegacyServer, votingKey } from '../builder/index.js';
import { codesOf, written } from '../support/scenario.js';

function voting() {
  const server = new LegacyServer();
  const author = server.user('alice');
  const tickets = server.buyTickets(4);
  const [token, other] = ['One', 'Two'].map((name) => server.propose({ name, author }));
  server.comment(token, author, 'First.');
  for (const each of [token, other]) {
    server.authorize(each);
    server.startVote(each, { eligible: tickets });
  }
  return { server, author, tickets, token, other };
}

type Setting = ReturnType<typeof voting>;

async function reportAfter(script: (setting: Setting) => unknown) {
  const setting = voting();
  script(setting);
  setting.server.hour();
  const { archive, options } = written(setting.server);
  return verifyArchive(archive, options);
}

describe('a signed entry out of place', () => {
  it.each<[string, (setting: Setting) => unknown, ...string[]]>([
    ['nothing', () => undefined],
    [
      'a like of no comment',
      ({ server, token, author }) => server.like(token, author, '7'),
      'like.noComment',
    ],
    [
      'a censor of no comment',
      ({ server, token }) => server.censor(token, '7', 'Spam'),
      'censor.noComment',
    ],
    [
      'a vote outside the snapshot, for which history vouches',
      ({ server, token }) => server.vote(token, server.buyTicket(), 'yes'),
    ],
    [
      'a vote for no option',
      ({ server, token, tickets }) => server.vote(token, tickets[0], '3'),
      'vote.invalidBit',
    ],
    [
      "another proposal's comment",
      ({ server, token, other, author }) =>
        server.appendToJournal(
          token,
          'comments',
          commentLine(server.signing(other, author), '2', '0', 'Hi'),
        ),
      'token.mismatch',
    ],
    [
      'one ticket with two keys',
      ({ server, token, other, tickets }) => {
        server.vote(token, tickets[0], 'yes');
        server.vote(other, tickets[0], 'yes', votingKey('thief'));
      },
      'vote.signerConflict',
    ],
    [
      'an authorization after the start',
      ({ server, token }) => server.authorize(token),
      'history.fileChanged',
    ],
    [
      'an edit after the start',
      ({ server, token }) => server.edit(token, { text: 'New.' }),
      'authorization.missing',
      'voteStart.version',
    ],
    [
      'a link to a proposal that is no RFP',
      ({ server, token, author }) => server.propose({ name: 'Bid', author, linkTo: token }),
      'link.unresolved',
    ],
  ])('%s', async (_, script, ...codes) => {
    expect(codesOf(await reportAfter(script))).toEqual(codes);
  });

  it('is not counted as verified, nor as corroborating its original', async () => {
    const { checks } = await reportAfter(({ server, token, other, tickets: [ticket] }) => {
      const line = server.signedBallotLine(token, ticket.id, '2', ticket);
      for (const each of [token, other]) server.appendToJournal(each, 'ballot', line);
    });
    expect(checks.voteSigner).toMatchObject({
      verified: 0,
      failed: 1,
      unverifiable: 1,
      corroborated: 0,
    });
  });

  it('is a warning where the server itself could have done it', async () => {
    const report = await reportAfter(({ server, token, author }) => {
      server.censor(token, '1', 'Spam');
      server.censor(token, '1', 'Spam again');
      server.comment(token, author, 'My own parent.', '2');
      server.commit('Add notes', { [`${token}/1/notes.txt`]: 'Unknown.' });
    });
    expect(codesOf(report)).toEqual([]);
    expect(codesOf(report, 'warning')).toEqual([
      'censor.repeated',
      'comment.parent',
      'file.unknown',
    ]);
  });

  it.each([
    // As in the mainnet proposal 1b4b72f, whose ids run 4, 6, 5, 7.
    [['3', '2', '4'], [], ['comment.order']],
    [['2', '2'], [], ['comment.reusedId']],
    [['3', '4'], [], ['comment.skippedId']],
    [['0'], ['comment.sequence'], []],
  ])('is judged by the set of comment ids: 1, then %j', async (ids, errors, warnings) => {
    const report = await reportAfter(({ server, token, author }) => {
      for (const [i, id] of ids.entries()) {
        server.appendToJournal(
          token,
          'comments',
          commentLine(server.signing(token, author), id, '0', `No. ${i}`),
        );
      }
    });
    expect([codesOf(report), codesOf(report, 'warning')]).toEqual([errors, warnings]);
  });

  it('leaves a runoff undetermined when a rival has errors', async () => {
    const { proposals } = await reportAfter(({ server, author, tickets }) => {
      const rfp = server.propose({ name: 'RFP', author, linkBy: 1_600_000_000 });
      const [a, b] = ['A', 'B'].map((name) => server.propose({ name, author, linkTo: rfp }));
      server.startRunoff([a, b], { eligible: tickets });
      server.vote(a, tickets[0], 'yes');
      server.appendToJournal(b, 'ballot', 'a line that was a vote\n');
    });
    expect(proposals.find(({ name }) => name === 'A')?.vote?.outcome).toBe('undetermined');
  });
});
