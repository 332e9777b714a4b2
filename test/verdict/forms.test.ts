/** Inputs differ only in how they are read: an alteration gets one verdict in every form that can carry it. */
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { checkPath, exportArchive, migrateArchive, verifyArchive } from '../../src/index.js';
import type { CheckResult } from '../../src/index.js';
import { LegacyServer } from '../builder/index.js';
import { filesHolding, reported } from '../support/exports.js';
import { alter, readJson, scratch } from '../support/folders.js';
import { codesOf, written } from '../support/scenario.js';
import { formsOf, type Change, type Part } from './forms.js';

const setting = (key: string, value: string) => (text: string) =>
  text.replace(new RegExp(`(?<="${key}":")[^"]*`), value);
const signedByStranger: Change = (text, server) =>
  setting('receipt', server.user('alice').sign(/"signature":"(\w+)/.exec(text)![1]))(text);

/** Each with the errors and warnings that it must give, and the forms that hold too little to show it. */
const ALTERATIONS: [string, Part, Change, string[], string[]?][] = [
  ['no change to a comment', 'comments', (text) => text, []],
  ['no change to a vote', 'ballot', (text) => text, []],
  ["a comment's text", 'comments', setting('comment', 'No.'), ['comment.signature']],
  ["a comment's receipt", 'comments', signedByStranger, ['receipt.invalid']],
  [
    "a comment's signature made blank",
    'comments',
    setting('signature', ''),
    ['comment.signature', 'receipt.invalid'],
  ],
  [
    "a comment's words moved into its parent id",
    'comments',
    (text) => text.replace('"0","comment":"I approve, ', '"0I approve, ","comment":"'),
    ['comment.parent'],
  ],
  ["a vote's choice", 'ballot', setting('votebit', '1'), ['vote.wrongSigner']],
  ["a vote's receipt", 'ballot', signedByStranger, ['receipt.invalid']],
  [
    'a vote twice',
    'ballot',
    (text) => text + text,
    ['vote.duplicate'],
    // Both hold a ticket's first vote only.
    ['proof', 'bundle'],
  ],
  [
    "a vote's quorum",
    'start',
    (text) => text.replace('"quorumpercentage":20', '"quorumpercentage":1'),
    ['voteStart.signature'],
    ['proof', 'journal lines'],
  ],
];

function verdictOf(result: Pick<CheckResult, 'ok' | 'findings'>) {
  // Where the only receipt is bad, the key is blamed.
  const codes = [...codesOf(result), ...codesOf(result, 'warning')].map((code) =>
    code.replace('receipt.wrongKey', 'receipt.invalid'),
  );
  return { ok: result.ok, codes: codes.filter((code) => !code.startsWith('copy.')).sort() };
}

it.each(ALTERATIONS)('agrees on %s', async (_, part, change, codes, blind = []) => {
  const forms = formsOf(part, change);
  const { token, archive, pins } = forms;
  const [selecting, folder] = [{ ...pins, tokens: [token] }, await forms.migrate()];
  const journal = part === 'comments' ? part : 'ballot';
  const checks = {
    archive: () => verifyArchive(archive, pins),
    'data folder': () => verifyArchive(forms.dataFolder(), pins),
    'data folder before the flush': () => verifyArchive(forms.unflushed, pins),
    'migrated folder': () => checkPath(folder, pins),
    'migrated folder with --token': () => verifyArchive(folder, selecting),
    proof: async () => checkPath(await forms.prove(journal), pins),
    'journal lines': () => checkPath(forms.lines(journal), ofFile),
    bundle: () => checkPath(forms.bundleIn(folder, journal === 'ballot' ? 'votes' : part), ofFile),
  };
  const ofFile = { ...pins, evidence: journal === 'ballot' ? pins.evidence : undefined };
  const ok = codes.every((code) => ['comment.parent', 'vote.duplicate'].includes(code));
  for (const [form, check] of Object.entries(checks)) {
    if (!blind.includes(form)) expect.soft(verdictOf(await check()), form).toEqual({ ok, codes });
  }
});

const honest = formsOf();

describe('a migrated folder', () => {
  const { server, token, other, pins, migrate } = honest;

  it("is excused a proposal's absence only by this run's --token", async () => {
    const folder = await migrate({ tokens: [token] });
    const [out, expectCommit] = [scratch(), server.repository.head];
    const { report } = await exportArchive(folder, { ...pins, expectCommit, out });
    expect(codesOf(report)).toEqual(['history.unpinned']);
    expect(readJson(out, 'index.json')).toMatchObject({ ok: false, left_out: [{ token: other }] });
    expect(codesOf(await checkPath(folder, { ...pins, require: ['history'] }))).toEqual([
      'check.required',
    ]);
    const demands = { ...pins, expectCommit, require: ['history'] } as const;
    expect((await verifyArchive(folder, { ...demands, tokens: [token] })).ok).toBe(true);
    await expect(verifyArchive(folder, { ...demands, tokens: [other] })).rejects.toThrow(other);
  });

  it("says in a report, an index and a page that its evidence is only the folder's own", async () => {
    const source = { archive: await migrate(), options: { ...pins, evidence: undefined } };
    const out = scratch();
    const { report } = await exportArchive(source.archive, { ...source.options, out });
    expect(codesOf(report, 'note')).toContain('evidence.carried');
    expect(readJson(out, 'index.json').basis.evidence).toBe('carried');
    const site = await reported(source);
    expect(filesHolding(site.out, 'input itself').some((path) => path.endsWith('.html'))).toBe(
      true,
    );
    const given = await verifyArchive(source.archive, pins);
    expect(given.basis.evidence).toBe('given');
    expect(codesOf(given, 'note')).not.toContain('evidence.carried');
  });
});

it("says in an export's index what was skipped", async () => {
  for (const skip of [[], ['receipt', 'voteSigner']] as const) {
    const out = scratch();
    await exportArchive(honest.archive, { ...honest.pins, skip, out });
    expect(readJson(out, 'index.json').basis.skipped).toEqual(skip);
  }
});

it('keeps in a selection of a migrated folder what was found across its proposals', async () => {
  const server = new LegacyServer();
  const [author, eligible] = [server.user('alice'), server.buyTickets(2)];
  const tokens = ['Selected', 'Other'].map((name) => server.propose({ name, author }));
  for (const token of tokens) {
    server.authorize(token);
    server.startVote(token, { eligible });
    server.vote(token, eligible[0], 'yes');
  }
  server.flush();
  const [{ archive, options }, out] = [written(server, { git: false }), scratch()];
  // The receipt still fits, and only the ticket's other vote shows that the key is another.
  alter(join(archive, server.journalPath(tokens[0], 'ballot')), setting('votebit', '1'));
  await migrateArchive(archive, { ...options, allowErrors: true, out });
  const report = await verifyArchive(out, { ...options, tokens: [tokens[0]] });
  expect(codesOf(report)).toEqual(['vote.signerConflict']);
  expect(report.proposals).toMatchObject([{ hasErrors: true, vote: { outcome: 'undetermined' } }]);
});
