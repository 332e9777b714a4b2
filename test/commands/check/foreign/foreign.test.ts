import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ed25519 } from '@noble/curves/ed25519.js';
import { describe, expect, it } from 'vitest';
import { checkPath, migrateArchive, type CheckOptions } from '../../../../src/index.js';
import { derive, writeEvidence } from '../../../builder/index.js';
import { cli } from '../../../support/cli.js';
import { filesIn, readJson, scratch } from '../../../support/folders.js';
import { codesOf, standardArchive } from '../../../support/scenario.js';
import {
  CASES,
  castVote,
  censorship,
  exchange,
  server,
  stamp,
  TEXTS,
  ticket,
  toBase64,
  token,
  vsp,
  walletSign,
  WEB_PROPOSAL,
} from './native-cases.js';
import { checked, saved, verifiedIn } from '../../../support/migrations.js';

type Kind = keyof typeof CASES;
const serverKey = server.identity.publicKey;
const unpinned: CheckOptions = { network: 'simnet' };
const options = { ...unpinned, serverKey };
const evidence = scratch();
writeEvidence(server, evidence);
const errorsOf = async (input: unknown, more: CheckOptions = {}) =>
  codesOf(await checked(input, { ...options, ...more }));
const ZEROS = '$100000000';

describe('each kind of input', () => {
  it.each<[Kind, object]>([
    ['record', { merkle: 1, author: 1, statusChange: 1, censorshipRecord: 1 }],
    ['record timestamps', { timestamp: 3 }],
    ['comments', { comment: 2, censor: 1, receipt: 3 }],
    ['comment timestamps', { timestamp: 3 }],
    ['comment votes', { like: 1, receipt: 1 }],
    ['votes', { authorization: 1, voteStart: 1, receipt: 3, eligibility: 1 }],
    ['vote timestamps', { timestamp: 3 }],
    ['v1 record', { merkle: 1, author: 1, statusChange: 1, censorshipRecord: 1 }],
    ['censorship record', { merkle: 1, censorshipRecord: 1 }],
    ['signed message', { signedMessage: 1 }],
  ])('%s is recognised and verified, in UTF-16 too', async (kind, verified) => {
    const pins = /timestamps|message/.test(kind) ? unpinned : options;
    const result = await checked(CASES[kind], pins);
    expect([result.ok, result.kind, verifiedIn(result)]).toEqual([true, kind, verified]);
    expect(result.statements.at(-1)).toMatch(/^(Server key|Address) /);
    const windows = Buffer.from(
      `\ufeff${JSON.stringify(CASES[kind], null, 2).replaceAll('\n', '\r\n')}`,
      'utf16le',
    );
    expect(await checked(windows, pins)).toEqual(result);
  });

  it.each<[Kind, string | RegExp, string, ...string[]]>([
    ['record', 'TW9yZQ==', 'TGVzcw==', 'merkle.mismatch'],
    ['record', /,\{"name":"b.txt".*?\}/, '', 'merkle.mismatch'],
    ['record', /(signature\\":\\")\w{8}/, ZEROS, 'author.signature'],
    ['record', 'Fine', 'Poor', 'statusChange.signature'],
    [
      'record',
      `"token":"${token}`,
      '"token":"fedcba9876543210',
      'censorship.signature',
      'token.mismatch',
    ],
    ['record', /("signature":")\w+/, '$1', 'censorship.signature'],
    ['record', '"streamid":1', '"streamid":3', 'bundle.invalid'],
    ['record timestamps', 'text/plain', 'text/other', 'timestamp.invalid'],
    ['record timestamps', '"index.md":', '"other.md":', 'timestamp.invalid'],
    ['record timestamps', 'leafindex\\":0', 'leafindex\\":1', 'timestamp.invalid'],
    ['record timestamps', /("merkleroot":")\w{8}/, ZEROS, 'timestamp.invalid'],
    ['comments', 'Why?', 'Who?', 'comment.signature'],
    ['comments', 'Edited', 'Forged', 'comment.signature'],
    ['comments', 'Spam', 'Ham', 'censor.signature'],
    ['comments', /("receipt":")\w{8}/, ZEROS, 'receipt.invalid'],
    ['comments', '"comment":"Why?"', '"comment":"Why?","Comment":"Who?"', 'bundle.invalid'],
    ['comment timestamps', '"1":', '"2":', 'timestamp.invalid'],
    ['comment votes', '"vote":-1', '"vote":1', 'like.signature'],
    ['votes', '"authorize"', '"revoke"', 'authorization.signature'],
    ['votes', '"passpercentage":60', '"passpercentage":6', 'voteStart.signature'],
    ['votes', /("startblockhash":")\w{8}/, ZEROS, 'receipt.invalid'],
    ['votes', /("eligibletickets":\[")\w{8}/, ZEROS, 'vote.ineligible'],
    ['votes', '"votebit":"2"', '"votebit":"02"', 'vote.signature'],
    ['votes', /"address":"\w+"/, '"address":"someone"', 'vote.signature'],
    ['comments', '"state":2', '"state":20', 'bundle.invalid'],
    ['comments', '"commentid":3', '"commentid":1', 'censor.signature', 'comment.sequence'],
    ['record', 'status\\":2', 'status\\":22', 'bundle.invalid'],
    ['vote timestamps', '2016', '2017', 'timestamp.invalid'],
    ['v1 record', /(signature\\":\\")\w{8}/, ZEROS, 'author.signature'],
    ['v1 record', 'newstatus\\":4', 'newstatus\\":6', 'statusChange.signature'],
    ['censorship record', /("token":")\w{8}/, ZEROS, 'censorship.signature'],
    ['censorship record', 'TW9yZQ==', '!', 'merkle.mismatch'],
    ['signed message', 'mine', 'yours', 'message.signature'],
    ['signed message', /("signature":")[^"]+/, '$1', 'message.signature'],
    ['signed message', /("address":")\w{4}/, '$1', 'bundle.invalid'],
  ])('%s fails with %s changed', async (kind, from, to, ...codes) => {
    const result = await checked(JSON.stringify(CASES[kind]).replace(from, to), options);
    expect(codesOf(result)).toEqual(codes);
    expect(result.statements).toEqual([
      `Input        ${kind}`,
      expect.stringMatching(/^(Server key|Address) /),
    ]);
  });

  it.each(['', 'Hello', '[]', '{}', '{"formatVersion":1,"comments":[]}'])(
    '%j is none of them',
    async (text) => {
      await expect(checked(text, options)).rejects.toThrow(/neither a migrated folder nor/);
    },
  );

  it('refuses an option that it would pass over', async () => {
    await expect(checked(CASES.votes, { ...options, address: ticket.address })).rejects.toThrow(
      /--address does not apply/,
    );
  });
});

describe('the server key', () => {
  it.each<Kind>(['record', 'comments', 'votes'])(
    'that a %s names verifies nothing',
    async (kind) => {
      const result = await checked(CASES[kind], unpinned);
      expect(result.ok).toBe(true);
      expect(result.checks.receipt ?? result.checks.censorshipRecord).toMatchObject({
        verified: 0,
        reasons: { unpinnedKey: expect.any(Number) },
      });
      expect(result.statements.at(-1)).toBe(
        `Server key   none is trusted; the file itself names "${serverKey}"`,
      );
      expect(await errorsOf(CASES[kind], { serverKey: vsp.publicKey })).toContain(
        'output.keyMismatch',
      );
      expect((await checked({ ...CASES[kind], serverpublickey: vsp.publicKey }, unpinned)).ok).toBe(
        false,
      );
    },
  );

  it("is mainnet's by default", async () => {
    const { code, stdout } = await cli(['check', saved(CASES['v1 record'])]);
    expect(code).toBe(1);
    expect(stdout).toMatch(/^Server key +a70134\w+ \(mainnet's\)$/m);
  });
});

describe('votes and timestamps', () => {
  it('tie a vote to its ticket only with evidence', async () => {
    expect((await checked(CASES.votes, options)).checks.voteSigner).toMatchObject({
      reasons: { noEvidence: 1 },
    });
    expect(verifiedIn(await checked(CASES.votes, { ...options, evidence })).voteSigner).toBe(1);
    expect(await errorsOf({ ...CASES.votes, votes: [castVote('1')] })).toEqual(['vote.invalidBit']);
    expect(await errorsOf(CASES.votes, { network: 'testnet3' })).toEqual(['network.mismatch']);
  });

  it('leave the transaction and unanchored data unchecked', async () => {
    const pending = { ...stamp(castVote('2')), txid: '', merkleroot: '', proofs: null };
    const { ok, checks } = await checked(
      { ...CASES['vote timestamps'], votes: [pending] },
      unpinned,
    );
    expect(ok).toBe(true);
    expect(checks).toMatchObject({
      timestamp: { verified: 2, unverifiable: 1 },
      anchorTransaction: { verified: 0, reasons: { offline: 2 } },
    });
  });
});

describe('old records', () => {
  const bare = censorship('f'.repeat(64));
  const files = Object.values(TEXTS).map(saved);

  it('take their files from the disk', async () => {
    expect((await checked(bare, options)).checks.merkle).toMatchObject({
      verified: 0,
      reasons: { noFiles: 1 },
    });
    expect(verifiedIn(await checked(bare, { ...options, files }))).toEqual({
      merkle: 1,
      censorshipRecord: 1,
    });
    expect(await errorsOf(bare, { files: files.slice(1) })).toEqual(['merkle.mismatch']);
  });

  it("come in politeiawww's shape, and in the earliest signed form", async () => {
    expect(verifiedIn(await checked({ proposal: WEB_PROPOSAL }, options))).toEqual({
      merkle: 1,
      author: 1,
      censorshipRecord: 1,
    });
    const signature = Buffer.from(
      ed25519.sign(Buffer.from(bare.merkle + bare.token, 'hex'), derive('vsp')),
    ).toString('hex');
    expect(
      verifiedIn(await checked({ ...bare, signature }, { ...options, serverKey: vsp.publicKey })),
    ).toEqual({ censorshipRecord: 1 });
  });
});

describe('a signed message', () => {
  it.each(['One line', 'Ends a line\n', 'Two\r\nlines', ''])(
    '%j is read as text and as a call',
    async (message) => {
      const params = [ticket.address, walletSign(message), message];
      for (const input of [
        params.join('\n'),
        `${params.join('\r\n')}\r\n`,
        { method: 'verifymessage', params },
      ]) {
        const result = await checked(input, unpinned);
        expect(verifiedIn(result)).toEqual({ signedMessage: 1 });
        expect(result.statements[1]).toContain(JSON.stringify(message));
      }
    },
  );

  it('must be by the pinned address, on the pinned network', async () => {
    expect(
      await errorsOf(CASES['signed message'], { serverKey: undefined, address: ticket.address }),
    ).toEqual([]);
    expect(
      await errorsOf(CASES['signed message'], { address: server.buyTicket().address }),
    ).toEqual(['message.signature']);
    expect(await errorsOf(CASES['signed message'], { network: 'mainnet' })).toEqual([
      'network.mismatch',
    ]);
  });
});

describe.each([2020, 'now'] as const)('a vspd exchange of %s', (era) => {
  const good = exchange(era);
  const { req, reqs, rsp, rsps } = good;
  const pinned = { vspKey: toBase64(vsp.publicKey), address: ticket.address };
  const ALL = { vspRequest: 1, vspResponse: 1, vspEcho: 1 };

  it.each<[string, unknown]>([
    ["vspd's record", good],
    [
      'flat JSON',
      { request: req, 'VSP-Client-Signature': reqs, response: rsp, 'VSP-Server-Signature': rsps },
    ],
    [
      'nested JSON',
      {
        request: { headers: { 'vsp-client-signature': reqs }, body: req },
        response: { headers: { 'Vsp-Server-Signature': rsps }, body: rsp },
      },
    ],
    [
      'HTTP',
      `POST /api/v3/x HTTP/1.1\r\nVSP-Client-Signature: ${reqs}\r\n\r\n${req}\n\nHTTP/2 200\r\nvsp-server-signature: ${rsps}\r\n\r\n${rsp}\n`,
    ],
  ])('verifies as %s', async (_, input) => {
    expect(verifiedIn(await checked(input, { ...unpinned, ...pinned }))).toEqual(ALL);
  });

  it("takes the address from the ticket's commitment, and no key from the file", async () => {
    expect(
      verifiedIn(await checked(good, { ...unpinned, evidence, vspKey: vsp.publicKey })),
    ).toEqual(ALL);
    for (const input of [good, { ...good, pubkey: pinned.vspKey, address: ticket.address }]) {
      const result = await checked(input, unpinned);
      expect([result.ok, verifiedIn(result)]).toEqual([true, { vspEcho: 1 }]);
      expect(codesOf(result, 'warning')).toEqual(['bundle.unverified']);
      expect(result.statements.filter((line) => line.includes('none is trusted'))).toHaveLength(2);
    }
  });

  it('fails when either side is changed, or they do not belong together', async () => {
    const other = exchange(era, 'no');
    expect(await errorsOf({ ...good, reqs: other.reqs }, pinned)).toEqual(['vsp.requestSignature']);
    expect(await errorsOf({ ...good, reqs: other.reqs }, { evidence })).toEqual([
      'vsp.requestSignature',
    ]);
    expect(await errorsOf({ ...good, rsp: rsp.replace(':2', ':3') }, pinned)).toEqual([
      'vsp.responseSignature',
    ]);
    expect(await errorsOf({ ...other, req, reqs }, pinned)).toEqual(['vsp.echo']);
    expect(await errorsOf({ ...good, req: JSON.parse(req) }, pinned)).toEqual(['bundle.invalid']);
    const refusal = '{"code":10,"message":"bad signature"}';
    const { checks } = await checked(
      { ...good, rsp: refusal, rsps: vsp.sign(refusal) },
      { ...unpinned, ...pinned },
    );
    expect(checks).toMatchObject({
      vspResponse: { verified: 1 },
      vspEcho: { reasons: { noEcho: 1 } },
    });
  });
});

describe("migrate's own bundles, one at a time", async () => {
  const standard = standardArchive();
  const { archive, identity, tokens } = standard;
  const out = join(scratch(), 'out');
  await migrateArchive(archive, { ...standard.options, out, identity, includeCensored: true });
  const pathOf = (of: string, part: string) =>
    join(out, of.slice(0, 16), `${of.slice(0, 16)}-${part}.json`);

  it('verify in the old signed forms, and add up to the whole', async () => {
    const totals: Record<string, number> = {};
    for (const path of filesIn(out).filter((name) =>
      /-(v\d+|timestamps|comments|votes)\.json$/.test(name),
    )) {
      const pins = path.includes('timestamps') ? unpinned : standard.options;
      const result = await checkPath(join(out, path), pins);
      expect(codesOf(result), path).toEqual([]);
      // One proposal of the scenario has a stream that nobody knows.
      if (!path.includes(`${tokens.edited.slice(0, 16)}-v`) || result.kind !== 'record')
        expect(codesOf(result, 'warning'), path).not.toContain('bundle.unread');
      for (const [name, count] of Object.entries(verifiedIn(result)))
        // A record holds its last authorization too, which the votes bundle has already counted.
        if (result.kind !== 'record' || name !== 'authorization')
          totals[name] = (totals[name] ?? 0) + count;
    }
    const { counts, history } = standard.truth;
    expect(totals).toMatchObject({
      author: counts.versions,
      censorshipRecord: counts.versions,
      comment: counts.comments - counts.censors,
      like: counts.likes,
      authorization: history.authorizations,
      eligibility: counts.votes,
    });
  });

  it('leave unchecked what they hold no signature for', async () => {
    const comments = await checkPath(pathOf(tokens.discussed, 'comments'), standard.options);
    expect(codesOf(comments, 'warning')).toEqual(['comment.parent']);
    expect(comments.checks.comment?.reasons).toEqual({ notInBundle: 1 });
    expect(
      codesOf(await checkPath(pathOf(tokens.earliest, 'votes'), standard.options), 'note'),
    ).toEqual(['voteStart.unsignedParameters']);
    const record = pathOf(tokens.quiet, 'v1');
    expect((await checkPath(record, unpinned)).checks.censorshipRecord?.reasons).toEqual({
      unpinnedKey: 1,
    });
    const onMainnet = await checkPath(record);
    expect([onMainnet.ok, onMainnet.statements.at(-1)]).toEqual([
      false,
      expect.stringMatching(/^To pin it .*--identity/),
    ]);
    expect(verifiedIn(await checkPath(record, { identity })).censorshipRecord).toBe(1);
    const unsigned = readFileSync(record, 'utf8').replace(/("signature":")\w+/, '$1');
    const result = await checked(unsigned, standard.options);
    expect(result.checks.censorshipRecord?.reasons).toEqual({ notSigned: 1 });
    expect(codesOf(result, 'warning')).toEqual(['bundle.unverified']);
  });

  it("do not let an authorization's receipt vouch for a record that no server signed", async () => {
    const { record } = readJson(pathOf(tokens.edited, 'v3'));
    record.censorshiprecord.signature = '';
    const result = await checked({ record }, standard.options);
    expect(verifiedIn(result).receipt).toBe(1);
    expect(codesOf(result, 'warning')).toContain('bundle.unverified');
  });

  it.each([
    ['comments', 'Thank you.', 'No, thanks', 'comment.signature'],
    ['votes', '"quorumpercentage":20', '"quorumpercentage":2', 'voteStart.signature'],
    ['v3', '\\"quorumpercentage\\":20', '\\"quorumpercentage\\":2', 'voteStart.signature'],
    ['v3', /(receipt\\":\\")\w{8}/, ZEROS, 'receipt.wrongKey'],
    ['v3', /("legacy","streamid":0,.*?publickey\\":\\")\w{8}/, ZEROS, 'author.signature'],
    ['v3', /("legacytoken":")\w{8}/, ZEROS, 'token.mismatch'],
  ])('fail with the %s changed', async (part, from, to, code) => {
    const text = readFileSync(pathOf(tokens.edited, part), 'utf8').replace(from, to);
    expect(codesOf(await checked(text, standard.options))).toEqual([code]);
  });
});
