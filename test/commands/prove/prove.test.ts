import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { checkPath, migrateArchive, RunError } from '../../../src/index.js';
import { proveFromMigration, type Wanted } from '../../../src/commands/prove/prove.js';
import { missingEvidence } from '../../../src/migrated/proof.js';
import { CENSORED_TEXT, LegacyServer, writeEvidence } from '../../builder/index.js';
import { cli, PROJECT } from '../../support/cli.js';
import { readJson, scratch } from '../../support/folders.js';
import { mutateValue } from '../../support/mutate.js';
import { run } from '../../support/run.js';
import { codesOf, standardArchive } from '../../support/scenario.js';

const { archive, evidence, options, flags, tokens, voters, server } = standardArchive();
const out = join(scratch(), 'out');
await migrateArchive(archive, { ...options, out, evidence });
const refusalOfArchive = await proveFromMigration(archive, tokens.edited, { comment: 1 }, {}).catch(
  String,
);
rmSync(archive, { recursive: true });

async function proofOf(token: string, wanted: Wanted) {
  const proving = await proveFromMigration(out, token, wanted, { jobs: 1 });
  if ('refusal' in proving) throw new Error(proving.refusal);
  return proving;
}

function checked(proof: unknown, more = {}) {
  const path = join(scratch(), 'anything.txt');
  writeFileSync(path, typeof proof === 'string' ? proof : JSON.stringify(proof));
  return checkPath(path, { ...options, ...more });
}

const SUBJECTS: [string, string, Wanted, string[]][] = [
  [
    'a file',
    tokens.hostile,
    { file: 'r\u00e9sum\u00e9 日本.txt' },
    ['anchorTransaction', 'timestamp'],
  ],
  [
    'a comment',
    tokens.edited,
    { comment: 1 },
    ['comment', 'receipt', 'anchorTransaction', 'timestamp'],
  ],
  [
    'a vote',
    tokens.edited,
    { ticket: voters[7].id },
    ['receipt', 'voteSigner', 'anchorTransaction', 'timestamp'],
  ],
];

describe.each(SUBJECTS)('the proof of %s', async (_, token, wanted, verified) => {
  const { proof } = await proofOf(token, wanted);
  const pins = verified.includes('receipt') ? {} : { serverKey: undefined };

  it('verifies alone', async () => {
    const { ok, checks, statements } = await checked(proof, pins);
    expect(ok).toBe(true);
    expect(Object.keys(checks).filter((name) => checks[name].verified === 1)).toEqual(verified);
    expect(statements.join('\n')).toContain(proof.timestamp.merkleroot);
  });

  it('fails with any one value changed', async () => {
    const text = JSON.stringify(proof);
    const property = fc.asyncProperty(fc.nat(), fc.nat(), async (pick, within) => {
      const mutation = mutateValue(text, pick, within);
      // The chain time is the archive's word, and the next id is another comment of the same journal.
      fc.pre(!['chaintimestamp', 'id'].includes(mutation.key));
      const result = await checked(mutation.text, pins).catch((error) =>
        error instanceof RunError ? { ok: false } : error,
      );
      expect(result.ok, mutation.key).toBe(false);
    });
    await fc.assert(property, { seed: 7, numRuns: 80, unbiased: true, endOnFailure: true });
  });
});

describe('a proof, to a stranger', async () => {
  const { proof } = await proofOf(tokens.edited, { ticket: voters[7].id });
  const said = async (input: unknown, more = {}) =>
    Object.fromEntries(
      (await checked(input, more)).details.map(({ label, text }) => [label, text]),
    );
  const neighboursIn = ({ timestamp }: typeof proof): string[] =>
    (timestamp.proofs[0] as { neighbours?: string[] }).neighbours!;
  const carrying = (neighbours: string[] | undefined) => {
    const [first, ...rest] = proof.timestamp.proofs;
    return {
      ...proof,
      timestamp: { ...proof.timestamp, proofs: [{ ...first, neighbours }, ...rest] },
    };
  };
  const nameOf = (token: string): string =>
    readJson(out, 'report.json').proposals.find((each) => each.token === token).name;

  it("gives the proposal's name and the choice, and what they rest on", async () => {
    const bit = JSON.parse(proof.timestamp.data.split('\n')[7].replace(/^.*?\}/, '')).castvote
      .votebit;
    expect(await said(proof)).toMatchObject({
      Name: JSON.stringify(nameOf(tokens.edited)),
      Choice: expect.stringMatching(bit === '2' ? /^"yes", [^;]+$/ : /^"no", [^;]+$/),
      'Not covered': expect.stringContaining("only if the commit is the archive's"),
    });
  });

  it('gives the name of an early proposal, which has no metadata file', async () => {
    const early = await proofOf(tokens.earliest, { file: 'index.md' });
    const { Name } = await said(early.proof, { serverKey: undefined });
    expect(Name).toBe(JSON.stringify(nameOf(tokens.earliest)));
  });

  it('says that it cannot, if it lacks those files as earlier proofs do', async () => {
    const shown = await said(carrying(undefined));
    expect([shown.Name, shown.Choice]).toEqual(
      Array(2).fill(expect.stringMatching(/^this proof cannot show/)),
    );
  });

  it("does not call the choice the owner's without the ticket", async () => {
    expect((await said({ ...proof, transactions: [] })).Choice).toContain('nothing here shows');
  });

  it("fails with any of those files altered, or with another proposal's", async () => {
    const own = neighboursIn(proof);
    const other = neighboursIn((await proofOf(tokens.quiet, { file: 'index.md' })).proof);
    const altered = own.map((text, i) => own.with(i, btoa(`${atob(text)} `)));
    expect(own).toHaveLength(3);
    for (const neighbours of [...altered, other]) {
      const result = await checked(carrying(neighbours));
      expect([codesOf(result), result.statements.length]).toEqual([['proof.invalid'], 1]);
    }
  });

  it('gives no advice that needs an archive for what it lacks', async () => {
    const path = join(scratch(), 'bare.json');
    writeFileSync(path, JSON.stringify({ ...proof, transactions: [] }));
    const { stdout } = await run(['check', path, ...flags]);
    expect(stdout).toContain('block explorer');
    expect(stdout).not.toMatch(/lookup|migration/);
  });
});

describe('prove', () => {
  it('says to migrate an archive first', () => {
    expect(refusalOfArchive).toMatch(/is an archive; migrate it first/);
  });

  it('takes the first digits of a ticket, if only one that voted has them', async () => {
    const { id } = voters[7];
    const { proof } = await proofOf(tokens.edited, { ticket: id.slice(0, 8).toUpperCase() });
    expect(proof.subject).toEqual({ type: 'vote', ticket: id });
    const firsts = voters.slice(0, 16).map((voter) => voter.id[0]);
    const shared = firsts.find((digit, i) => firsts.indexOf(digit) !== i)!;
    await expect(proofOf(tokens.edited, { ticket: shared })).rejects.toThrow(/more digits/);
  });

  it('warns of what the proof will not show for want of evidence', async () => {
    const empty = scratch();
    writeEvidence(new LegacyServer({ seed: 'another' }), empty);
    const { stderr } = await run([
      'prove',
      out,
      tokens.edited,
      '--ticket',
      voters[7].id,
      '--evidence',
      empty,
    ]);
    expect(stderr).toContain('will not show who signed the vote, or by when the vote existed');
    const whole = readJson(PROJECT, 'fixtures/format-2/proof.json');
    expect([whole, { ...whole, block: undefined }].map(missingEvidence)).toEqual([
      undefined,
      'by when the vote existed',
    ]);
  });

  it('takes the earliest confirmed state that holds the entry', async () => {
    const lines = async (ticket: number) =>
      (await proofOf(tokens.edited, { ticket: voters[ticket].id })).proof.timestamp.data.split('\n')
        .length - 1;
    expect([await lines(5), await lines(6), await lines(15)]).toEqual([6, 12, 16]);
  });

  it("does not let one proposal's proof pass for another's, or for another subject", async () => {
    const { proof } = await proofOf(tokens.edited, { file: 'index.md', version: 1 });
    for (const change of [
      { token: tokens.quiet },
      { subject: { type: 'file', version: 2, name: 'index.md' } },
      { subject: { type: 'comment', id: 1 } },
    ]) {
      expect(codesOf(await checked({ ...proof, ...change }))).toEqual(['proof.invalid']);
    }
  });

  it('leaves the signer and the transaction unchecked when the proof does not carry them', async () => {
    const { proof } = await proofOf(tokens.edited, { ticket: voters[0].id });
    const bare = { ...proof, transactions: [] };
    expect((await checked(bare)).checks).toMatchObject({
      voteSigner: { verified: 0 },
      anchorTransaction: { verified: 0 },
    });
    expect((await checked(bare, { evidence })).checks).toMatchObject({
      voteSigner: { verified: 1 },
    });
    expect(codesOf(await checked(bare, { serverKey: server.admin.publicKey }))).toEqual([
      'receipt.wrongKey',
    ]);
  });

  it('prints the transaction, time and root, and warns of censored text', async () => {
    const file = join(scratch(), 'proof.json');
    const { code, stdout, stderr } = await cli([
      'prove',
      out,
      tokens.discussed.slice(0, 7),
      '--comment',
      '1',
      '--out',
      file,
    ]);
    const { timestamp, chaintimestamp } = readJson(file);
    expect(code).toBe(0);
    for (const fact of [
      timestamp.txid,
      timestamp.merkleroot,
      new Date(chaintimestamp * 1000).toISOString().slice(0, 19),
    ]) {
      expect(stdout).toContain(fact);
    }
    expect(readFileSync(file, 'utf8')).toContain(CENSORED_TEXT);
    expect(stderr).toContain('censored comments (8)');
    expect((await cli(['check', file, ...flags])).code).toBe(0);
  });

  it('writes nothing for content that no confirmed anchor covers', async () => {
    const file = join(scratch(), 'proof.json');
    const { code, stderr } = await cli([
      'prove',
      out,
      tokens.unanchored,
      '--comment',
      '1',
      '--out',
      file,
    ]);
    expect([code, existsSync(file)]).toEqual([1, false]);
    expect(stderr).toContain('no confirmed anchor covers it');
  });

  it.each<[Wanted, RegExp]>([
    [{ file: 'other.md' }, /no file "other.md" in version 3; it has "index.md"/],
    [{ file: 'index.md', version: 4 }, /no version 4/],
    [{ comment: 99 }, /no comment 99/],
    [{ ticket: 'abcdef' }, /no vote by the ticket/],
    [{ ticket: ' ' }, /needs a ticket's id/],
  ])('names what is not there: %o', async (wanted, cause) => {
    await expect(proofOf(tokens.edited, wanted)).rejects.toThrow(cause);
  });
});
