import * as fs from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { CENSORED_TEXT } from '../../builder/index.js';
import { alter, copyOf, hashesOf, scratch } from '../../support/folders.js';
import { cloneReal, describeRealData, expectedOf } from '../../support/real-data.js';
import { codesOf, standardArchive } from '../../support/scenario.js';
import { convert, expectImportable, scoresOf, standing, type File } from './setup.js';
import { smallArchive } from '../lookup/setup.js';

function tallyOf({ VoteDetails, CastVotes }: File): Record<string, number> {
  const votesFor = (bit: bigint) => (CastVotes ?? []).filter((v) => v.votebit === bit.toString(16));
  const options = VoteDetails?.params.options ?? [];
  return Object.fromEntries(options.map(({ id, bit }) => [id, votesFor(bit).length]));
}

describe('an archive with every oddity', () => {
  let standard: ReturnType<typeof standardArchive>;
  let result: Awaited<ReturnType<typeof convert>>;
  const textOf = (token: string) =>
    fs.readFileSync(join(result.legacyDir, `${token}.json`), 'utf8');

  beforeAll(async () => {
    standard = standardArchive();
    result = await convert(standard.archive, { ...standard.options, evidence: standard.evidence });
  });

  it('is importable whole, with its names, tallies, addresses and scores', () => {
    const { proposals, addresses, counts } = standard.truth;
    expect(codesOf(result.report)).toEqual([]);
    expect(fs.readdirSync(result.legacyDir).sort()).toEqual(
      Object.keys(proposals)
        .sort()
        .map((token) => `${token}.json`),
    );
    for (const { token, name, vote, scoresByUser } of Object.values(proposals)) {
      const file = result.read(token);
      expectImportable(result.read, token);
      expect(file.ProposalMetadata.name).toBe(name);
      expect(scoresOf(file)).toEqual(standing(scoresByUser));
      if (token !== standard.tokens.wideBits) expect(tallyOf(file)).toEqual(vote?.tally ?? {});
      for (const { ticket, address } of file.CastVotes ?? [])
        expect(address).toBe(addresses[ticket]);
    }
    expect(result.provenance).toMatchObject({
      votes: counts.votes,
      recoveredAddresses: 0,
      derivedUserIds: 0,
    });
  });

  it("has the Go tool's keys, order and spelling", () => {
    const { edited, quiet, wideBits, hostile } = standard.tokens;
    const file = result.read(edited);
    const keys = (value: object | null | undefined) => Object.keys(value ?? {}).join(' ');
    expect(keys(file)).toBe(
      'RecordMetadata Files ProposalMetadata VoteMetadata UserMetadata StatusChanges CommentAdds CommentDels CommentVotes AuthDetails VoteDetails CastVotes',
    );
    expect(keys(file.CommentAdds[0])).toBe(
      'userid state token parentid comment publickey signature commentid version timestamp receipt',
    );
    expect(keys(result.read(standard.tokens.earliest).AuthDetails)).toBe(
      'token version action publickey signature timestamp receipt',
    );
    expect(file.Files.map(({ name }) => name)).toEqual(['index.md', 'chart.png']);
    expect(file).toMatchObject({
      RecordMetadata: { token: edited, version: 3, state: 2, status: 2 },
      StatusChanges: [{ version: 3, status: 2, signature: '' }],
      AuthDetails: { version: 3, publickey: standard.server.user('alice', 2).publicKey },
      VoteDetails: { params: { token: edited, version: 3, type: 1 }, signature: '', receipt: '' },
    });
    expect(textOf(quiet)).toMatch(
      /"CommentAdds":\[\],"CommentDels":\[\],"CommentVotes":\[\],"AuthDetails":null,"VoteDetails":null,"CastVotes":null\}$/,
    );
    expect(textOf(wideBits)).toContain('"mask":18446744073709551615');
    expect(textOf(hostile)).toContain('\\u003cscript\\u003e');
  });

  it.each([
    ['withdrawnSubmission', 'crashes on a submission that had no vote'],
    ['untidyBallot', "the ticket's first vote stands"],
    ['discussed', 'its parent id is no earlier comment'],
    ['discussed', 'censored comment 8 is left out'],
    ['runoffTiedA', 'politeiad will approve one of the submissions that tie'],
  ] as const)('warns of %s: %s', (role, warning) => {
    expect(result.warnings(standard.tokens[role])).toContain(warning);
  });

  it('warns of nothing where nothing is lost', () => {
    expect(result.warnings(standard.tokens.runoffWinner)).toBe('');
    expect(result.warnings()).toMatch(
      /^the importer has no place for 2 earlier versions and \d+ [^\n]*$/,
    );
  });

  it("keeps a ticket's first vote, and a revocation", () => {
    const votes = result.read(standard.tokens.untidyBallot).CastVotes ?? [];
    expect(votes.filter(({ ticket }) => ticket === standard.voters[1]!.id)).toMatchObject([
      { votebit: '2' },
    ]);
    expect(result.read(standard.tokens.abandoned).AuthDetails?.action).toBe('revoke');
  });

  it('holds censored text only when asked', async () => {
    const { discussed } = standard.tokens;
    expect(textOf(discussed)).not.toContain(CENSORED_TEXT);
    expect(result.read(discussed).CommentDels).toMatchObject([
      { commentid: 8, userid: standard.server.admin.userId },
    ]);
    const options = { ...standard.options, tokens: [discussed], includeCensored: true };
    const { read } = await convert(standard.archive, options);
    expect(read(discussed).CommentAdds[7]?.comment).toBe(CENSORED_TEXT);
  });

  it('warns when a submission is converted without its runoff', async () => {
    const { runoffWinner, rfp } = standard.tokens;
    const one = await convert(standard.archive, { ...standard.options, tokens: [runoffWinner] });
    expect(one.written).toEqual([runoffWinner]);
    expect(one.read(runoffWinner).VoteMetadata).toEqual({ linkto: rfp });
    expect(one.warnings(runoffWinner)).toContain('import it in one run with RFP');
  });
});

describe('the folder', () => {
  let small: ReturnType<typeof smallArchive>;
  beforeAll(() => void (small = smallArchive()));

  it('is made offline too, and says what is not known', async () => {
    const archive = copyOf(small.archive);
    fs.rmSync(join(archive, '.git'), { recursive: true });
    const { provenance, warnings, read } = await convert(archive, small.options);
    expect(provenance).toEqual({
      votes: 17,
      recoveredAddresses: 17,
      userKeys: 2,
      derivedUserIds: 2,
    });
    expect(warnings()).toMatch(/without --stubusers\nthe time of 17 votes is 0/);
    expect(read(small.tokens[0]!).CastVotes?.[0]).toMatchObject({
      address: small.voters[0]!.address,
      timestamp: 0,
    });
  });

  it('has the same bytes with either engine', async () => {
    const usual = await convert(small.archive, small.options);
    const other = await convert(small.archive, { ...small.options, crypto: 'portable' });
    expect(hashesOf(other.legacyDir)).toEqual(hashesOf(usual.legacyDir));
  });

  it('keeps its files unless told to overwrite', async () => {
    const [first = '', second = ''] = small.tokens;
    const { legacyDir } = await convert(small.archive, small.options);
    const right = hashesOf(legacyDir);
    alter(join(legacyDir, `${first}.json`), () => 'from the Go tool');
    const again = (more = {}) => convert(small.archive, { ...small.options, legacyDir, ...more });
    expect(await again()).toMatchObject({ written: [], unchanged: [second], differing: [first] });
    expect(hashesOf(legacyDir)).not.toEqual(right);
    expect(await again({ overwrite: true, tokens: [first] })).toMatchObject({ written: [first] });
    expect(hashesOf(legacyDir)).toEqual(right);
  });

  it('gets a proposal with errors only when asked, marked', async () => {
    const [bad = '', good = ''] = small.tokens;
    const archive = copyOf(small.archive);
    alter(join(archive, bad, '1/payload/index.md'), (text) => `${text}!`);
    const refused = await convert(archive, small.options);
    expect(refused).toMatchObject({ written: [good], leftOut: [{ token: bad }], stale: [] });
    const options = { ...small.options, legacyDir: refused.legacyDir };
    const allowed = await convert(archive, { ...options, allowErrors: true });
    expect(allowed.read(bad)).toHaveProperty('LegacyHasErrors', true);
    expect((await convert(archive, options)).stale).toEqual([bad]);
  });

  it("is never the archive or someone else's", async () => {
    const foreign = scratch();
    fs.writeFileSync(join(foreign, 'notes.txt'), '');
    const into = (legacyDir: string) => convert(small.archive, { ...small.options, legacyDir });
    await expect(into(foreign)).rejects.toThrow('which convert did not write');
    await expect(into(join(small.archive, 'out'))).rejects.toThrow('never written to');
  });

  it('is remarked on when its path would mislead the importer', async () => {
    const notices: string[] = [];
    const legacyDir = join(scratch(), 'c'.repeat(64));
    await convert(small.archive, { ...small.options, legacyDir, onNotice: (n) => notices.push(n) });
    expect(notices.join()).toContain('64 hex digits in the path');
  });
});

describeRealData.each(['testnet3', 'hcash-testnet'] as const)('the real %s archive', (network) => {
  it('is importable whole, with the tallies and scores of a separate reading', async () => {
    const { counts, tallies, scores } = expectedOf(network);
    const { written, read } = await convert(cloneReal(network), { network });
    expect(written).toHaveLength(counts.proposals);
    expect(written.filter((token) => read(token).VoteDetails)).toEqual(Object.keys(tallies).sort());
    for (const token of written) {
      expectImportable(read, token);
      expect(scoresOf(read(token))).toEqual(standing(scores[token]));
      const file = read(token);
      if (!file.VoteDetails) continue;
      const eligible = file.VoteDetails.eligibletickets.length;
      expect({ ...tallyOf(file), eligible }).toEqual({ yes: 0, no: 0, ...tallies[token] });
    }
  });
});
