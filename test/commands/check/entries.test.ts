/** An entry gets the same findings in every kind of file, and no signed field can take from its neighbour. */
import { describe, expect, it } from 'vitest';
import { commentLine } from '../../builder/index.js';
import { checked } from '../../support/migrations.js';
import { CASES, castVote, server, token } from './foreign/native-cases.js';

const options = { network: 'simnet', serverKey: server.identity.publicKey } as const;
const codesIn = async (input: unknown) =>
  (await checked(input, options)).findings.map(({ code }) => code);
const user = server.user('bob');

function v2Comment(signedText: string, fields: object) {
  const signature = user.sign(`2${token}0${signedText}`);
  const signed = { publickey: user.publicKey, signature, receipt: server.identity.sign(signature) };
  const comment = { userid: 'u', state: 2, token, parentid: 0, commentid: 1, timestamp: 1 };
  return { comments: [{ ...comment, ...signed, ...fields }] };
}

describe("words moved out of a comment's text", () => {
  const legacyToken = server.propose({ name: 'A plan', author: user });
  const line = commentLine(server.signing(legacyToken, user), '1', '0', 'I approved, but no more.');
  const asOldList = (text: string) => `[${text.slice(text.indexOf('}') + 1)}]`;
  const asBundle = (text: string) => {
    const [{ parentid, ...old }] = JSON.parse(asOldList(text));
    const v2 = { userid: 'u', state: 2, commentid: 1, parentid: 0 };
    return { comments: [{ ...old, ...v2, ...(parentid !== '0' && { legacyparentid: parentid }) }] };
  };

  it.each([String, asOldList, asBundle])('into its parent id are reported: %#', async (form) => {
    const cut = line.replace('"0","comment":"I approved, but ', '"0I approved, but ","comment":"');
    expect([await codesIn(form(line)), await codesIn(form(cut))]).toEqual([[], ['comment.parent']]);
  });

  it.each(['extradata', 'extradatahint'])('into its %s are reported', async (field) => {
    expect(await codesIn(v2Comment('Yes, if', { comment: 'Yes, if' }))).toEqual([]);
    const cut = v2Comment('Yes, if', { comment: 'Yes', [field]: ', if' });
    expect(await codesIn(cut)).toEqual(['comment.extraData']);
  });

  it("are told from the title of an author's update", async () => {
    const [extradata, extradatahint] = ['{"title":"May"}', 'proposalupdate'];
    const update = (fields: object) =>
      codesIn(v2Comment(`Done, nearly${extradata}${extradatahint}`, { extradatahint, ...fields }));
    expect(await update({ comment: 'Done, nearly', extradata })).toEqual([]);
    expect(await update({ comment: 'Done', extradata: `, nearly${extradata}` })).toEqual([
      'comment.extraData',
    ]);
  });
});

it.each([
  ['a repeated ticket', [castVote('2'), castVote('2')], 'vote.duplicate'],
  ['a vote bit in another spelling', [castVote('02')], 'vote.uncountedBit'],
])('a bundle gets the warning of an archive for %s', async (_, votes, code) => {
  expect(await codesIn({ ...CASES.votes, votes })).toEqual([code]);
});

it.each([
  'record',
  'comments',
  'comment votes',
  'votes',
  'v1 record',
  'censorship record',
] as const)(
  'a %s with a token of another length is invalid, under the built-in key too',
  async (kind) => {
    const spaced = JSON.stringify(CASES[kind]).replace(/("token":"\w+)/g, '$1 ');
    for (const pins of [options, {}]) {
      const { findings } = await checked(spaced, pins);
      expect(findings).toMatchObject([
        { code: 'bundle.invalid', message: expect.stringContaining('16 or 64 hex digits') },
      ]);
    }
  },
);

it('a vote start alone, which the old server did not sign, shows nothing of the server', async () => {
  const legacyToken = 'a'.repeat(64);
  const { details, serverpublickey } = CASES.votes;
  const signed = { publickey: user.publicKey, signature: user.sign(legacyToken), receipt: '' };
  const start = { ...details, ...signed, params: { ...details.params, token: legacyToken } };
  expect(await codesIn({ details: start, serverpublickey })).toContain('bundle.unverified');
});

it("an old record's author is checked in both places, and missed in neither", async () => {
  const { record } = CASES['v1 record'];
  const forged = { ...record, publickey: user.publicKey, signature: user.sign('other') };
  expect(await codesIn(forged)).toEqual(['author.signature']);
  const { checks } = await checked({ ...record, metadata: [] }, options);
  expect(checks.author).toMatchObject({ verified: 0, unverifiable: 1 });
});
