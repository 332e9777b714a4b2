/** Archives on which the importer or politeiad would crash, stop, or lose data without a word. */
import { expect, it } from 'vitest';
import { commentLine, LegacyServer, likeLine, NO, YES } from '../../builder/index.js';
import { codesOf, written } from '../../support/scenario.js';
import { convert, expectImportable, scoresOf } from './setup.js';

function setUp() {
  const server = new LegacyServer();
  const author = server.user('alice');
  const eligible = server.buyTickets(2);
  const propose = (content = {}) => server.propose({ name: 'A plan', author, ...content });
  const run = async (options = {}) => {
    server.hour();
    const paths = written(server);
    const result = await convert(paths.archive, { ...paths.options, ...options });
    for (const token of result.written) expectImportable(result.read, token);
    return result;
  };
  return { server, author, eligible, propose, run };
}

it('drops only likes that cancel out', async () => {
  const { server, author, propose, run } = setUp();
  const token = propose();
  for (const actions of [[1, 1, 1], [-1, 1, 1], [-1]] as const) {
    const id = server.comment(token, author, `Liked ${actions.join()}`);
    const timestamp = server.wait(1);
    for (const action of actions) {
      const line = likeLine({ ...server.signing(token, author), timestamp }, id, String(action));
      server.appendToJournal(token, 'comments', line);
    }
  }
  const { read, warnings } = await run();
  expect(scoresOf(read(token))).toEqual({ 1: { up: 1, down: 0 }, 3: { up: 0, down: 1 } });
  expect(warnings(token)).toContain('5 likes that cancel out');
});

it('renames an attachment that tstore would read as links', async () => {
  const { propose, run } = setUp();
  const token = propose({
    attachments: { 'votemetadata.json': '?', 'legacy-votemetadata.json': '!' },
  });
  const { read, warnings } = await run();
  expect(read(token).Files[2]).toMatchObject({ name: 'legacy-legacy-votemetadata.json' });
  expect(warnings(token)).toContain('is renamed');
});

it('keeps the first censoring and the first abandonment', async () => {
  const { server, author, propose, run } = setUp();
  const token = propose();
  const id = server.comment(token, author, 'Spam');
  for (const reason of ['first', 'second']) server.censor(token, id, reason);
  server.flush();
  for (const message of ['first', 'second']) server.abandon(token, { message });
  const { read, warnings } = await run({ allowErrors: true });
  expect(read(token)).toMatchObject({
    CommentDels: [{ reason: 'first' }],
    StatusChanges: [{ status: 2 }, { reason: 'first' }],
  });
  expect(warnings(token)).toMatch(/1 further status change.*censored already/s);
});

it('leaves out an authorization that an edit voided', async () => {
  const { server, propose, run } = setUp();
  const token = propose();
  server.authorize(token);
  server.edit(token, { text: 'Changed.' });
  expect((await run()).read(token).AuthDetails).toBeNull();
});

it('keeps out of a runoff what could wrongly win it', async () => {
  const { server, eligible, propose, run } = setUp();
  const linkTo = propose({ linkBy: server.now + 1000 });
  const [rival, abandoned, standard] = [1, 2, 3].map(() => propose({ linkTo })) as [
    string,
    string,
    string,
  ];
  server.startRunoff([rival, abandoned], { eligible });
  server.authorize(standard);
  server.startVote(standard, { eligible });
  for (const token of [abandoned, standard]) server.vote(token, eligible[0]!, 'yes');
  server.flush();
  server.abandon(abandoned);
  const { read, warnings } = await run();
  expect(read(rival).VoteMetadata).toEqual({ linkto: linkTo });
  for (const token of [abandoned, standard]) {
    expect(read(token)).toMatchObject({ VoteMetadata: null, CastVotes: [{ votebit: '2' }] });
    expect(warnings(token)).toContain('the link to RFP');
  }
});

it('leaves out a runoff vote that would keep politeiad from starting', async () => {
  const { server, eligible, propose, run } = setUp();
  const unlinked = propose();
  const odd = propose({ linkTo: propose({ linkBy: server.now + 1000 }) });
  server.startRunoff([unlinked], { eligible });
  const options = [NO, YES, { id: 'maybe', description: '', bits: 4n }];
  server.startRunoff([odd], { eligible, mask: 7n, options });
  const { refused, warnings } = await run({ allowErrors: true });
  expect(refused).toEqual([unlinked, odd].sort());
  expect(warnings(unlinked)).toContain('not converted: its runoff vote cannot be linked');
  expect(warnings(odd)).toContain('not converted: its runoff vote has an option other');
});

it('leaves out a submission whose RFP is left out', async () => {
  const { server, author, eligible, propose, run } = setUp();
  const rfp = propose({ linkBy: server.now + 1000 });
  server.like(rfp, author, '9');
  const submission = propose({ linkTo: rfp });
  server.startRunoff([submission], { eligible });
  const result = await run();
  expect(result).toMatchObject({ written: [], refused: [submission], leftOut: [{ token: rfp }] });
  expect(result.warnings(submission)).toContain('the importer needs its RFP');
});

it('makes a proposal with errors importable, when they are allowed', async () => {
  const { server, author, eligible, propose, run } = setUp();
  const [token, unstarted] = [propose(), propose()];
  for (const [id, text] of [
    ['1', 'first'],
    ['1', 'second'],
    ['5', 'far'],
  ] as const) {
    server.appendToJournal(
      token,
      'comments',
      commentLine(server.signing(token, author), id, '0', text),
    );
  }
  server.like(token, author, '9');
  server.censor(token, '9', 'Nothing');
  server.startVote(token, { eligible });
  for (const each of [token, unstarted]) server.vote(each, eligible[0]!, 'yes');
  const { report, read, warnings } = await run({ allowErrors: true, includeCensored: true });
  expect(codesOf(report)).toContain('authorization.missing');
  expect(read(token)).toMatchObject({
    CommentAdds: [{ comment: 'first' }, { comment: 'second', commentid: 6 }, { comment: 'far' }],
    CommentDels: [],
    CommentVotes: [],
    AuthDetails: { action: 'authorize', publickey: '' },
    CastVotes: [{ votebit: '2' }],
  });
  for (const words of ['stands in', 'second comment', 'a gap', 'would crash', '9 does not exist']) {
    expect(warnings(token)).toContain(words);
  }
  expect(read(unstarted).CastVotes).toBeNull();
  expect(warnings(unstarted)).toContain('no vote was started');
});
