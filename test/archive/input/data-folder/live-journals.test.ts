import { appendFileSync, readFileSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { checkPath, verifyArchive } from '../../../../src/index.js';
import * as repair from '../../../../src/legacy/repair.js';
import { CENSORED_TEXT, makeTicket } from '../../../builder/index.js';
import { put } from '../../../support/archives.js';
import { stoppedServer } from '../../../support/data-folders.js';
import { alter, filesIn, hashesOf, readJson } from '../../../support/folders.js';
import { run } from '../../../support/run.js';
import { codesOf } from '../../../support/scenario.js';

const { server, tickets, tokens, home, options, flags, copy, migrate } = stoppedServer();
const { voted, fresh } = tokens;
const withoutLastLine = (text: string) => text.replace(/[^\n]*\n$/, '');

/** Takes a change to the live folder of the proposal that was voted on. */
async function verifyAfter(damage: (folder: string) => unknown) {
  const paths = copy();
  damage(join(paths.journals, voted));
  const report = await verifyArchive(paths.home, options);
  return { report, vote: report.proposals.find(({ token }) => token === voted)?.vote };
}

describe('live lines', () => {
  it('count in tallies, scores and censoring, and have no commit time', async () => {
    const { out, report } = await migrate();
    const part = (name: string) =>
      readJson(out, voted.slice(0, 16), `${voted.slice(0, 16)}-${name}.json`);
    expect(report.proposals.find(({ token }) => token === voted)?.vote).toMatchObject({
      tally: { yes: 3, no: 1 },
      outcome: 'approved',
    });
    expect(report.coverage.ballotLines).toEqual({ anchored: 1, unanchored: 3 });
    expect(part('comments').comments).toMatchObject([{ upvotes: 1 }, { deleted: true }, {}]);
    expect(JSON.stringify(part('comments'))).not.toContain(CENSORED_TEXT);
    const times = part('votes').votes.map(({ timestamp }: { timestamp: number }) => timestamp > 0);
    expect(times).toEqual([true, false, false, false]);

    const expectCommit = server.repository.head;
    expect(codesOf(await checkPath(out, options))).toEqual([]);
    expect(codesOf(await checkPath(out, { ...options, expectCommit }))).toEqual([
      'history.unpinned',
    ]);
  });

  it('are in the summary, and fail both demands on history', async () => {
    const demands = ['--expect-commit', server.repository.head, '--require', 'history'];
    const { code, stdout } = await run(['verify', home, ...flags, ...demands, '--verbose']);
    expect(code).toBe(1);
    expect(stdout).toMatch(/\b7 journal lines/);
    expect(stdout).toMatch(/history\.unpinned[^]*give vetted\//);
    expect(stdout).toContain('check.required');
  });

  it('are read whatever a marker says', async () => {
    const { vote } = await verifyAfter((folder) =>
      put(join(folder, 'ballot.flushed'), '{"version":"1","timestamp":"1"}\n'),
    );
    expect(vote?.tally).toEqual({ yes: 3, no: 1 });
  });

  it.each([
    ['a comment', 'comments', 'A late answer', 'A false answer', 'comment.signature', 3],
    ['a censor', 'comments', '"Spam"', '"Scam"', 'censor.signature', 5],
    [
      'a receipt',
      'ballot',
      /"receipt":"\w+(?="}\n$)/,
      `"receipt":"${'0'.repeat(128)}`,
      'receipt.invalid',
      4,
    ],
    ['its end', 'ballot', /.{9}\n$/, '', 'journal.invalid', 4],
  ])('fail if %s is altered', async (_, journal, from, to, code, line) => {
    const name = `${journal}.journal`;
    const { report } = await verifyAfter((folder) =>
      alter(join(folder, name), (text) => text.replace(from, to)),
    );
    expect(report.findings.filter(({ severity }) => severity === 'error')).toMatchObject([
      { code, path: `journals/${voted}/${name}`, line },
    ]);
  });

  it('fail if a ticket that was not eligible votes, and the outcome is then open', async () => {
    const stranger = makeTicket(server.network, 'stranger', 'solo');
    const line = server.signedBallotLine(voted, stranger.id, '2', stranger);
    const { report, vote } = await verifyAfter((folder) =>
      appendFileSync(join(folder, 'ballot.journal'), line),
    );
    expect([codesOf(report), vote?.outcome]).toEqual([['vote.ineligible'], 'undetermined']);
  });

  it('fail if they are votes on a proposal that was never put to the vote', async () => {
    const line = server.signedBallotLine(fresh, tickets[0].id, '2', tickets[0]);
    const { report } = await verifyAfter((folder) =>
      put(join(folder, '..', fresh, 'ballot.journal'), line),
    );
    expect(codesOf(report)).toContain('voteStart.missing');
  });

  it("fail if they are another proposal's", async () => {
    const { report } = await verifyAfter((folder) =>
      appendFileSync(
        join(folder, 'comments.journal'),
        readFileSync(join(folder, '..', fresh, 'comments.journal')),
      ),
    );
    expect(codesOf(report)).toContain('token.mismatch');
  });
});

describe("a live journal that does not begin with git's copy", () => {
  it.each<[string, (text: string) => string | null, number]>([
    ['differs', (text) => text.replace('"commentid":"2"', '"commentid":"9"'), 2],
    ['is cut short', (text) => text.slice(0, text.indexOf('\n') + 1), 2],
    ['is missing', () => null, 1],
  ])('is an error at the line where it %s', async (_, change, line) => {
    const { report } = await verifyAfter((folder) =>
      alter(join(folder, 'comments.journal'), change),
    );
    expect(report.findings.filter(({ severity }) => severity === 'error')).toMatchObject([
      { code: 'journal.liveDiverged', line },
    ]);
  });

  it("is an error if the record's whole folder is gone, and the outcome is then open", async () => {
    const { report, vote } = await verifyAfter((folder) => rmSync(folder, { recursive: true }));
    expect([codesOf(report), vote?.outcome]).toEqual([['journal.liveDiverged'], 'undetermined']);
  });
});

describe('live journals that were changed as text', () => {
  const toCrlf = (text: string) => text.replaceAll('\n', '\r\n');
  const changed = (change: (text: string) => string) => {
    const paths = copy();
    for (const name of filesIn(paths.journals).filter((name) => name.endsWith('.journal')))
      alter(join(paths.journals, name), change);
    return paths.home;
  };

  it('migrate as the untouched ones do, to a folder that passes check', async () => {
    const edited = changed((text) => `\xef\xbb\xbf${toCrlf(text.replace('\n', '\n\n').trimEnd())}`);
    const [{ out, report }, untouched] = [await migrate({}, edited), await migrate()];
    expect([codesOf(report), codesOf(report, 'warning')]).toEqual([[], ['copy.repaired']]);
    for (const folder of [voted, fresh].map((token) => token.slice(0, 16)))
      expect(hashesOf(join(out, folder))).toEqual(hashesOf(join(untouched.out, folder)));
    expect(codesOf(await checkPath(out, options))).toEqual([]);
  });

  it("still fail at the line where they differ from git's copy", async () => {
    const { report } = await verifyAfter((folder) =>
      alter(join(folder, 'comments.journal'), (text) =>
        toCrlf(`\n${text.replace('"commentid":"2"', '"commentid":"9"')}`),
      ),
    );
    expect(report.findings.filter(({ severity }) => severity === 'error')).toMatchObject([
      { code: 'journal.liveDiverged', line: 2 },
    ]);
  });

  it('pass check, and are migrated again, if an earlier release stored them unrepaired', async () => {
    const padded = changed((text) => `${text}\n`);
    const noRepair = vi
      .spyOn(repair, 'restoreLiveJournal')
      .mockImplementation(({ bytes }) => bytes);
    const { out, report } = await migrate({}, padded).finally(() => noRepair.mockRestore());
    expect(codesOf(report, 'warning')).toEqual([]);
    expect(codesOf(await checkPath(out, options))).toEqual([]);
    expect(codesOf((await migrate({ out }, padded)).report, 'warning')).toEqual(['copy.repaired']);
  });

  it.each([
    ['{}', '{}', '{}'],
    ['{}\n\n', '{}\n\n{}\n', '{}\n\n{}\n'],
    ['{}\n\n', '{}\r\n\r\n{}\r\n', '{}\n\n{}\n'],
  ])("keep the white space of git's copy %j in %j", (committed, live, expected) => {
    const bytes = repair.restoreLiveJournal(
      { path: `journals/${voted}/ballot.journal`, bytes: Buffer.from(live) },
      [{ path: server.journalPath(voted, 'ballot'), bytes: Buffer.from(committed) }],
    );
    expect(Buffer.from(bytes).toString()).toBe(expected);
  });
});

describe('the folder journals/', () => {
  it.each(['', 'ballot.journal'])('follows no link at <token>/%s', async (name) => {
    const { report, vote } = await verifyAfter((folder) => {
      const moved = join(folder, '../../moved');
      renameSync(join(folder, name), moved);
      symlinkSync(moved, join(folder, name));
    });
    expect([codesOf(report), vote?.outcome]).toEqual([['copy.damagedPart'], 'undetermined']);
  });

  it('names a stray file, and a last comment that its counter shows to be lost', async () => {
    const { report } = await verifyAfter((folder) => {
      put(join(folder, 'ballot.journal.old'), '');
      alter(join(folder, '..', fresh, 'comments.journal'), withoutLastLine);
    });
    expect(codesOf(report)).toEqual([]);
    expect(codesOf(report, 'warning')).toEqual(['copy.extraFile', 'copy.lastCommentId']);
  });

  it('fails for a counter that cannot be read', async () => {
    const { report } = await verifyAfter((folder) => put(join(folder, 'commentid.txt'), 'three'));
    expect(codesOf(report)).toEqual(['copy.damagedPart']);
  });
});
