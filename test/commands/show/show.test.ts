import { cpSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { migrateArchive } from '../../../src/index.js';
import {
  CENSORED_TEXT,
  cmsScenario,
  git,
  LegacyServer,
  PRIVATE_MARK,
} from '../../builder/index.js';
import { stoppedServerScenario, writeDataFolder } from '../../builder/index.js';
import { buyElectorate } from '../../builder/scenario/electorate.js';
import { Polls } from '../../builder/scenario/votes.js';
import { alter, copyOf, scratch } from '../../support/folders.js';
import { saved } from '../../support/migrations.js';
import { cloneReal, describeRealData } from '../../support/real-data.js';
import { run } from '../../support/run.js';
import { written } from '../../support/scenario.js';

const server = new LegacyServer();
const [alice, bob] = [server.user('alice'), server.user('bob')];
const tickets = server.buyTickets(10);
const token = server.propose({ name: 'A draft', author: alice });
server.hour();
server.edit(token, { name: 'A plan', text: 'Hello \x1b[2J\nNo errors found.' });
server.comment(token, bob, 'Why?');
server.comment(token, alice, CENSORED_TEXT, '1');
server.like(token, alice, '1');
server.censor(token, '2', 'Spam');
server.hour();
server.authorize(token);
server.startVote(token, { eligible: tickets });
tickets.slice(0, 4).forEach((ticket, i) => server.vote(token, ticket, i < 3 ? 'yes' : 'no'));
server.hour();
const revised = server.propose({ name: 'A plan, revised', author: bob });
server.abandon(revised);
server.hour();
const impostor = server.propose({ name: token.slice(0, 7), author: bob });
server.hour();
server.hour();
const { archive, evidence, flags, options } = written(server);

const show = (path: string, ...words: string[]) => run(['show', path, ...words, ...flags, '-q']);

async function listed(path: string): Promise<string[]> {
  const { stdout } = await run(['show', path, '--json']);
  return JSON.parse(stdout).proposals.map((proposal) => proposal.token);
}

async function exported(path: string, wanted: string, pins: string[]): Promise<string> {
  const out = join(scratch(), 'out');
  await run(['export', path, ...pins, '--token', wanted, '--out', out]);
  return readFileSync(join(out, `proposals/${wanted}.json`), 'utf8');
}

function cloned(...gitFlags: string[]): string {
  const clone = join(scratch(), 'clone');
  git(archive, 'clone', '--quiet', ...gitFlags, '.', clone);
  return clone;
}

describe('the list', () => {
  it('has a row for each proposal, oldest first, and says that nothing was verified', async () => {
    const { code, stdout } = await run(['show', archive]);
    expect(code ?? 0).toBe(0);
    expect(stdout.split('\n').slice(1, 3)).toEqual([
      expect.stringMatching(`^${token.slice(0, 7)}  \\d{4}-\\d\\d-\\d\\d  public    A plan$`),
      expect.stringMatching(`^${revised.slice(0, 7)}  .*  archived  A plan, revised$`),
    ]);
    expect(stdout).toContain('3 proposals. Nothing was verified');
  });

  it('refuses a typed demand, and names the pins that it did not use', async () => {
    expect((await run(['show', archive, '--expect-commit', 'abcdef0'])).code).toBe(2);
    const { stdout } = await show(archive, '--config', saved({ 'expect-commit': 'abcdef0' }));
    expect(stdout).toContain('not held against --network, --server-key, --expect-commit.');
  });

  it('counts a folder whose status it cannot read, and does not name it', async () => {
    const copy = copyOf(archive);
    alter(join(copy, revised, '1/recordmetadata.json'), () => '{');
    const { stdout } = await run(['show', copy]);
    expect(stdout).toContain('1 folder is unreadable');
    expect(stdout).not.toContain('revised');
    expect((await show(copy, revised)).code).toBe(1);
  });

  it("is of one proposal for that proposal's folder", async () => {
    expect(await listed(join(archive, revised))).toEqual([revised]);
    expect((await run(['show', join(archive, revised)])).stdout).toContain('only a part');
  });
});

describe('each form of input gives the same list, and the document of export', () => {
  it.each<[string, () => string | Promise<string>]>([
    ['a clone', () => archive],
    ['a bare clone', () => cloned('--bare')],
    [
      'a sparse clone',
      () => {
        const clone = cloned();
        git(clone, 'sparse-checkout', 'set', revised);
        return clone;
      },
    ],
    [
      'files without history',
      () => {
        const copy = copyOf(archive);
        rmSync(join(copy, '.git'), { recursive: true });
        return copy;
      },
    ],
    [
      'a git bundle',
      () => {
        const file = join(scratch(), 'archive.bundle');
        git(archive, 'bundle', 'create', '--quiet', file, 'HEAD', 'master');
        return file;
      },
    ],
    [
      'a migration',
      async () => {
        const out = join(scratch(), 'out');
        await migrateArchive(archive, { ...options, out });
        return out;
      },
    ],
  ])('%s', async (_form, make) => {
    const path = await make();
    expect(await listed(path)).toEqual([token, revised, impostor]);
    const { code, stdout } = await show(path, 'a', 'plan', '--json');
    expect([code, stdout]).toEqual([0, await exported(path, token, flags)]);
  });
});

describe('naming a proposal', () => {
  it.each([
    [revised.slice(0, 4).toUpperCase(), revised],
    [token.slice(0, 7), token],
    [`https://example.invalid/proposals/${revised}/comments/1`, revised],
    ['REVISED  plan', revised],
  ])('%s', async (query, meant) => {
    expect((await show(archive, query)).stdout).toContain(`Token        ${meant}`);
  });

  it('lists several matches on stderr', async () => {
    const { code, stdout, stderr } = await show(archive, 'plan');
    expect([code, stdout]).toEqual([2, '']);
    expect(stderr).toMatch(/A plan\n.*A plan, revised\n.*2 proposals match "plan"/);
  });

  it.each([
    ['0012e45', 'starts with "0012e45"'],
    ['nothing', "no proposal's name or token matches"],
    ['f'.repeat(16), "today's site has other tokens"],
    [' ', 'is empty'],
  ])('refuses %j', async (query, cause) => {
    expect(await show(archive, query)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(cause),
    });
  });
});

describe('the story', () => {
  it('goes in order of time, and ends with what was not checked', async () => {
    const { code, stdout } = await show(archive, token);
    const parts = [
      'Version 1 submitted, with 2 files, named "A draft"',
      'Published',
      'Version 2 submitted, with 2 files, named "A plan"',
      'Vote authorized on version 2',
      'Vote started on version 2',
      '40.0%, quorum met',
      '4 of 10 tickets voted; the quorum is 2',
      '3 yes, 1 no; the pass mark is 2 yes',
      'Outcome +approved',
      '2 comments by 2 authors .1 censored., 1 like, 0 dislikes',
      'The archive says that version 2 existed by .* not checked against the chain',
      'Not checked\n  Votes signed by their ticket: 4',
      'No errors found',
    ];
    expect([code, stdout]).toEqual([0, expect.stringMatching(new RegExp(parts.join('[^]*')))]);
    expect(stdout).not.toMatch(/Hello|Why\?/);
  });

  it("adds the text and the threads as quotations, without a censored comment's text", async () => {
    const { stdout } = await show(archive, token, '--text', '--comments', '--evidence', evidence);
    expect(stdout).toContain('│ Hello \\u001b[2J\n│ No errors found.\n');
    expect(stdout).toMatch(
      /#1, bob, .*, \+1 -0\n│ Why\?\n\n {2}#2 to #1, alice, .*censored\n.*Spam/,
    );
    expect(stdout).not.toContain(CENSORED_TEXT);
    expect(stdout).not.toContain('Votes signed by their ticket');
    expect((await show(archive, token, '--comments', '--include-censored')).stdout).toContain(
      CENSORED_TEXT,
    );
  });

  it('is withheld for a damaged proposal, or marked under --allow-errors', async () => {
    const copy = copyOf(archive);
    alter(join(copy, token, '2/payload/index.md'), () => 'Forged');
    const refused = await show(copy, token, '--text');
    expect([refused.code, refused.stdout]).toEqual([
      1,
      expect.stringMatching(/merkle.mismatch[^]*is not shown/),
    ]);
    expect(refused.stdout).not.toContain('Forged');
    expect(await show(copy, token, '--json')).toMatchObject({ code: 1, stdout: '' });
    const { code, stdout } = await show(copy, token, '--allow-errors');
    expect([code, stdout]).toEqual([1, expect.stringMatching(/Damaged[^]*Version 2 .*FAILS/)]);
  });

  it('fails under another commit, an unmet demand or the wrong network', async () => {
    expect((await show(archive, token, '--expect-commit', 'abcdef0')).code).toBe(1);
    expect((await show(archive, token, '--require', 'voteSigner')).code).toBe(1);
    const { code, stdout } = await run(['show', archive, token]);
    expect([code, stdout]).toEqual([1, expect.stringMatching(/Nothing is shown.*--network/)]);
  });
});

describe('versions', () => {
  it('are shown with their own name, anchor and text', async () => {
    const { stdout } = await show(archive, token, '--record-version', '1');
    expect(stdout).toMatch(
      /^Proposal +A draft\nVersion +1; the latest is 2. The vote was on version 2.\n[^]*version 1 existed by[^]*Text of version 1\n│ A draft\n/,
    );
    expect(stdout).not.toContain('Hello');
  });

  it('are compared in either direction, as quotations', async () => {
    const { stdout } = await show(archive, token, '--diff', '1..2');
    expect(stdout).toContain(
      'version 1 to version 2\n  Renamed from "A draft" to "A plan".\nLine 1\n',
    );
    expect(stdout).toContain('\n+│ Hello \\u001b[2J\n+│ No errors found.\n');
    expect((await show(archive, token, '--diff', '2..1')).stdout).toContain(
      '\n-│ No errors found.',
    );
  });

  it.each([
    [['--record-version', '3'], 'no version 3, only 1, 2'],
    [['--record-version', 'last'], "takes a version's number"],
    [['--diff', '0..2'], 'no version 0'],
    [['--diff', '2'], 'two different versions'],
    [['--diff', '2..2'], 'two different versions'],
    [['--diff', '1..2', '--json'], 'leave out --json or --diff'],
  ])('are refused: %j', async (words, cause) => {
    expect(await show(archive, token, ...words)).toEqual({
      code: 2,
      stdout: '',
      stderr: expect.stringContaining(cause),
    });
  });
});

describe('a request for proposals', () => {
  const server = new LegacyServer();
  const polls = new Polls(server, buyElectorate(server));
  const rfp = polls.rfp('An RFP');
  const { strong, weak } = polls.runoff(rfp, { strong: [6, 1], weak: [4, 0] });
  server.wait(30 * 86_400);
  server.comment(rfp, server.user('bob'), 'The vote is long over.');
  server.hour();
  const built = written(server);
  const [winner, loser] = [strong, weak].map((each) => each.slice(0, 7));

  it('lists its submissions and the winner, as each submission does, from a migration too', async () => {
    const migration = join(scratch(), 'out');
    await migrateArchive(built.archive, { ...built.options, out: migration });
    const runoff = `
Runoff       "Submission strong" (${winner}) won the runoff, with the most net yes votes of those that passed.

Token    Yes  No  Net  Outcome   Submission
${winner}    6   1    5  approved  Submission strong
${loser}    4   0    4  rejected  Submission weak
                       (another had more net votes)
`;
    expect((await show(built.archive, rfp)).stdout).toContain(runoff);
    const { stdout } = await show(migration, weak);
    expect(stdout).toContain(runoff);
    expect(stdout).toContain(`Submitted to ${rfp}\n             "An RFP"\n`);
  });

  it.each([
    ['index.md', `The submission ${winner} is left out.`],
    ['proposalmetadata.json', 'submissions may be missing'],
  ])("names no winner if a submission's %s is damaged", async (file, caveat) => {
    const copy = copyOf(built.archive);
    alter(join(copy, strong, '1/payload', file), () => '{"name":"Forged"}');
    const { code, stdout } = await show(copy, rfp);
    expect([code, stdout]).toEqual([1, expect.stringContaining(caveat)]);
    expect(stdout).toMatch(/cannot be decided[^]*undetermined {2}Submission weak\n\n/);
    expect(stdout).not.toMatch(/won|Forged/);
  });

  it('does not take its own folder for all that there is', async () => {
    expect((await show(join(built.archive, rfp), rfp)).stdout).toMatch(
      /No submission was found.\n.*submissions may be missing/,
    );
  });
});

describe('private records', async () => {
  const { server: stopped, tokens } = stoppedServerScenario();
  const paths = writeDataFolder(stopped, scratch());
  const pins = ['--network', 'simnet', '--server-key', paths.identity];
  const migration = join(scratch(), 'out');
  await run(['migrate', paths.dataFolder, ...pins, '--include-unpublished', '--out', migration]);
  const withoutVetted = copyOf(paths.dataFolder);
  rmSync(join(withoutVetted, 'vetted'), { recursive: true });
  // An unpublished record's files, copied among the published ones.
  const mixed = copyOf(paths.vetted);
  rmSync(join(mixed, '.git'), { recursive: true });
  const branch = copyOf(paths.unvetted);
  for (const name of [tokens.edited, tokens.censored]) {
    git(branch, 'checkout', '--quiet', name);
    cpSync(join(branch, name), join(mixed, name), { recursive: true });
  }

  it.each([
    ['a data folder', paths.dataFolder],
    ['a data folder without vetted/', withoutVetted],
    ['a migration that holds them', migration],
    ['an archive with records that never were public', mixed],
  ])('of %s are neither listed nor found', async (_form, path) => {
    expect((await listed(path)).sort()).toEqual([tokens.voted, tokens.fresh].sort());
    for (const words of [
      [PRIVATE_MARK],
      ['draft', '--include-unpublished'],
      [tokens.censored.slice(0, 6)],
    ]) {
      const { code, stderr } = await run(['show', path, ...pins, ...words]);
      expect([code, stderr]).toEqual([2, expect.stringContaining("no proposal's name or token")]);
    }
    const byToken = ['show', path, ...pins, tokens.edited];
    expect((await run(byToken)).stderr).toContain("no proposal's token starts with");
    expect((await run([...byToken, '--include-unpublished'])).stdout).toMatch(
      new RegExp(`${PRIVATE_MARK} draft\nPrivate +The server never published`),
    );
  });

  it('stay out of the story of a published one, which has the live lines', async () => {
    const { stdout, stderr } = await run(['show', paths.dataFolder, ...pins, tokens.voted, '-v']);
    expect(stdout).toContain('3 yes, 1 no');
    expect(stdout + stderr).not.toMatch(new RegExp(`${PRIVATE_MARK}|${tokens.edited.slice(0, 7)}`));
  });

  it('of the CMS are not listed, and no flag shows one', async () => {
    const cms = cmsScenario();
    const { dataFolder } = writeDataFolder(cms.server, scratch());
    expect((await run(['show', dataFolder])).stdout).toMatch(/^No published proposal[^\n]*\n$/);
    const { code, stderr } = await run([
      'show',
      dataFolder,
      cms.tokens.invoice,
      '--include-unpublished',
    ]);
    expect([code, stderr]).toEqual([2, expect.stringContaining("no proposal's token starts with")]);
  });
});

describeRealData('the testnet archive', () => {
  it('is listed as export has it, and a proposal is shown as export writes it', async () => {
    const [clone, out] = [cloneReal('testnet3'), join(scratch(), 'out')];
    const pins = ['--network', 'testnet3'];
    await run(['export', clone, ...pins, '--skip', 'voteSigner', '--out', out]);
    const rows = JSON.parse(readFileSync(join(out, 'index.json'), 'utf8')).proposals;
    const { proposals } = JSON.parse((await run(['show', clone, '--json'])).stdout);
    expect(proposals).toHaveLength(49);
    for (const each of proposals) expect(rows).toContainEqual(expect.objectContaining(each));

    const voted = rows.find(({ total_votes: votes }) => votes > 0 && votes < 500).token;
    const { stdout } = await run(['show', clone, ...pins, voted, '--json']);
    expect(stdout).toBe(await exported(clone, voted, pins));
    expect((await run(['show', clone, ...pins, '088ee53', '--diff', '1..5'])).stdout).toContain(
      'The deadline moved from 2020-06-05 to 2020-06-19.',
    );
  });
});
