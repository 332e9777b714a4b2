import { renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { checkPath, verifyArchive } from '../../../../src/index.js';
import {
  git,
  stoppedServerScenario,
  writeBranches,
  type Changes,
  type DataFolderPaths,
} from '../../../builder/index.js';
import { put } from '../../../support/archives.js';
import { stoppedServer } from '../../../support/data-folders.js';
import { hashesOf, scratch } from '../../../support/folders.js';
import { codesOf } from '../../../support/scenario.js';

const { server, tokens, home, options, copy, migrate } = stoppedServer();
const { voted, edited, censored } = tokens;
const INDEX = `${edited}/1/payload/index.md`;
const NEW_TOKEN = 'a'.repeat(64);

type Step = (paths: DataFolderPaths) => unknown;

/** Writes a record's branch again, with more changes in some commits or in a new last one. */
function rewritten(token: string, more: Record<number, Changes>): Step {
  const { base, branch } = server.proposal(token);
  const added = more[branch.length] ? [{ ...branch[0], message: 'Update', changes: {} }] : [];
  const commits = [...branch, ...added].map((commit, i) => ({
    ...commit,
    changes: { ...commit.changes, ...more[i] },
  }));
  return ({ unvetted }) => writeBranches(unvetted, [{ token, base, branch: commits }]);
}

function removeObject(name: string): Step {
  return ({ unvetted }) => {
    const id = git(unvetted, 'rev-parse', name).trim();
    rmSync(join(unvetted, '.git/objects', id.slice(0, 2), id.slice(2)));
  };
}

/** The files that publishing the edited record would write, and that commit's message. */
function publication() {
  const later = stoppedServerScenario().server;
  later.publish(edited);
  const paths = ['recordmetadata.json', '02.metadata.txt'].map((name) => `${edited}/1/${name}`);
  const changes = Object.fromEntries(paths.map((path) => [path, later.read(path)]));
  return { message: later.repository.commits.at(-1)!.subject, changes, time: later.now };
}

describe('an altered branch', () => {
  const statusFile = `${censored}/1/02.metadata.txt`;
  const otherReason = server.proposal(censored).statusChanges.replace('reason', 'excuse');
  const removal = Object.keys(server.proposal(edited).branch[0].changes).map((p) => [p, null]);

  it.each<[string, Step, string]>([
    ['the present text', rewritten(edited, { 1: { [INDEX]: 'Other' } }), 'merkle.mismatch'],
    ['an earlier text', rewritten(edited, { 0: { [INDEX]: 'Other' } }), 'merkle.mismatch'],
    [
      "an earlier text's signature",
      rewritten(edited, {
        0: { [`${edited}/1/00.metadata.txt`]: server.read(`${voted}/1/00.metadata.txt`) },
      }),
      'author.signature',
    ],
    [
      'the reason',
      rewritten(censored, { 2: { [statusFile]: otherReason } }),
      'statusChange.signature',
    ],
    [
      'a censoring that is undone',
      rewritten(censored, {
        3: { ...server.proposal(censored).branch[1].changes, [statusFile]: null },
      }),
      'history.fileChanged',
    ],
    ['a status of public', rewritten(edited, { 2: publication().changes }), 'status.mismatch'],
    [
      'a last commit that removes the record',
      rewritten(edited, { 2: Object.fromEntries(removal) }),
      'history.fileChanged',
    ],
    [
      "another record's commits",
      ({ unvetted }) => git(unvetted, 'branch', '--force', edited, censored),
      'history.fileChanged',
    ],
    ['a lost earlier text', removeObject(`${edited}~1:${INDEX}`), 'history.corrupt'],
    ['a lost earlier commit', removeObject(`${edited}~1`), 'history.corrupt'],
    ['a lost last commit', removeObject(edited), 'history.corrupt'],
    [
      'an empty reference',
      ({ unvetted }) => put(join(unvetted, '.git/refs/heads', edited), ''),
      'history.corrupt',
    ],
  ])('fails for %s', async (_, damage, code) => {
    const paths = copy();
    damage(paths);
    const report = await verifyArchive(paths.home, { ...options, includeUnpublished: true });
    expect(codesOf(report)).toContain(code);
  });

  it.each([false, true])(
    'fails a run that selects another record, with includeUnpublished %s',
    async (includeUnpublished) => {
      const paths = copy();
      rewritten(edited, { 1: { [INDEX]: 'Other' } })(paths);
      const selected = { ...options, includeUnpublished, tokens: [voted] };
      expect(codesOf(await verifyArchive(paths.home, selected))).toEqual(['unpublished.error']);
    },
  );

  it('gives a warning without a name for what would only be a warning', async () => {
    const paths = copy();
    rewritten(edited, { 1: { [`${edited}/1/notes.txt`]: '' } })(paths);
    const report = await verifyArchive(paths.home, options);
    expect([codesOf(report), codesOf(report, 'warning')]).toEqual([[], ['unpublished.warning']]);
  });

  it('is left out of a migration, which remembers the error', async () => {
    const paths = copy();
    rewritten(edited, { 0: { [INDEX]: 'Other' } })(paths);
    const { out, leftOut } = await migrate({ includeUnpublished: true }, paths.home);
    expect(leftOut).toEqual([{ token: edited, reason: 'errors' }]);
    expect(codesOf(await checkPath(out, options))).toEqual(['unpublished.error']);
  });
});

describe('the repository unvetted/', () => {
  it.each<[string, Step]>([
    ['has no .git', ({ unvetted }) => rmSync(join(unvetted, '.git'), { recursive: true })],
    [
      'has a damaged list of branches',
      ({ unvetted }) => put(join(unvetted, '.git/packed-refs'), `x ${edited.slice(0, 40)}`),
    ],
  ])('is an error that names no record if it %s', async (_, damage) => {
    const paths = copy();
    damage(paths);
    const report = await verifyArchive(paths.home, options);
    expect(codesOf(report)).toEqual(['copy.damagedPart']);
    expect(JSON.stringify(report)).not.toMatch(new RegExp(`${edited.slice(0, 7)}|clone it`));
  });

  it('is read with packed branches, and counts those that the server did not make', async () => {
    const { home, unvetted } = copy();
    git(unvetted, 'branch', `${edited}-old`, edited);
    git(unvetted, 'update-ref', `refs/remotes/origin/${voted}`, edited);
    git(unvetted, 'pack-refs', '--all');
    const report = await verifyArchive(home, options);
    expect([report.counts.unpublished, codesOf(report, 'warning')]).toEqual([
      2,
      ['copy.extraFile'],
    ]);
  });

  it('is no archive to migrate under another name, with a branch checked out', async () => {
    const [{ unvetted }, renamed] = [copy(), join(scratch(), 'backup')];
    git(unvetted, 'checkout', '--quiet', edited);
    renameSync(unvetted, renamed);
    await expect(migrate({}, renamed)).rejects.toThrow(/never published/);
  });

  it("is told by its history from a clone, if a record's status cannot be read", async () => {
    const [{ vetted, unvetted }, renamed] = [copy(), join(scratch(), 'backup')];
    git(unvetted, 'checkout', '--quiet', edited);
    renameSync(unvetted, renamed);
    for (const folder of [join(vetted, tokens.fresh), join(renamed, edited)])
      for (const name of ['recordmetadata.json', '02.metadata.txt'])
        put(join(folder, '1', name), '{');
    expect((await migrate({}, vetted)).leftOut).toEqual([
      { token: tokens.fresh, reason: 'errors' },
    ]);
    await expect(migrate({}, renamed)).rejects.toThrow(/never published/);
  });

  it('cannot be held against a pinned commit', async () => {
    const pins = { ...options, includeUnpublished: true, expectCommit: server.repository.head };
    await expect(verifyArchive(home, pins)).rejects.toThrow(/contradicts --expect-commit/);
  });
});

describe('an unvetted/ that was copied with git clone', () => {
  const all = { ...options, includeUnpublished: true };

  function cloned(...flags: string[]): DataFolderPaths {
    const [paths, original] = [copy(), join(scratch(), 'original')];
    renameSync(paths.unvetted, original);
    git(original, 'clone', '--quiet', ...flags, '.', paths.unvetted);
    return paths;
  }

  it('migrates to the same bytes as the original', async () => {
    const [ofClone, ofOriginal] = [await migrate(all, cloned().home), await migrate(all)];
    expect(ofClone.written).toContain(censored);
    expect(hashesOf(ofClone.out)).toEqual(hashesOf(ofOriginal.out));
  });

  it('is counted when vetted/ is named alone', async () => {
    const { findings } = await verifyArchive(cloned().vetted, options);
    expect(findings[0]).toMatchObject({ code: 'copy.unreadPart', values: { records: 2 } });
  });

  it('stands in for vetted/ with no local master, under any name of its remote', async () => {
    const { home, vetted } = cloned('--origin', 'server', '--branch', edited);
    rmSync(vetted, { recursive: true });
    const report = await verifyArchive(home, options);
    expect([codesOf(report), report.counts.unpublished]).toEqual([[], 2]);
  });

  it('takes a local branch before a remote one', async () => {
    const { home, unvetted } = copy();
    git(unvetted, 'update-ref', `refs/remotes/origin/${censored}`, `${censored}~1`);
    const { proposals } = await verifyArchive(home, all);
    expect(proposals.find(({ token }) => token === censored)?.status).toBe('censored');
  });

  it('does not take a proposal that was removed from vetted/ for unpublished', async () => {
    const { home, vetted, unvetted } = copy();
    git(unvetted, 'update-ref', `refs/remotes/origin/${voted}`, 'master');
    git(vetted, 'rm', '--quiet', '-r', voted);
    git(vetted, '-c', 'user.name=a', '-c', 'user.email=a@example.org', 'commit', '-m', 'Remove');
    const report = await verifyArchive(home, options);
    expect([report.ok, report.counts.unpublished]).toEqual([false, 2]);
  });

  it.each<[string, Step, string[]]>([
    [
      'a damaged remote branch',
      ({ unvetted }) => put(join(unvetted, '.git/refs/remotes/origin', censored), 'x'),
      ['unpublished.error'],
    ],
    [
      'remotes that disagree',
      ({ unvetted }) =>
        git(unvetted, 'update-ref', `refs/remotes/backup/${censored}`, `origin/${censored}~1`),
      ['copy.damagedPart', 'unpublished.error'],
    ],
  ])('fails for %s, and names no record', async (_, damage, codes) => {
    const paths = cloned();
    damage(paths);
    const report = await verifyArchive(paths.home, options);
    expect(codesOf(report)).toEqual(codes);
    expect(JSON.stringify(report)).not.toContain(censored.slice(0, 7));
  });
});

describe('a server that stopped at work', () => {
  const onNewBranch =
    (name: string, path: string): Step =>
    ({ unvetted }) => {
      git(unvetted, 'checkout', '--quiet', '-b', name);
      put(join(unvetted, path), 'Half writ');
    };

  it.each<[string, Step]>([
    ['submitting', onNewBranch(NEW_TOKEN, `${NEW_TOKEN}/1/payload/index.md`)],
    [
      'editing an unpublished record',
      ({ unvetted }) => {
        git(unvetted, 'checkout', '--quiet', edited);
        put(join(unvetted, INDEX), 'Half writ');
      },
    ],
    [
      'publishing, before vetted/ had the record',
      ({ vetted, unvetted }) => {
        const branch = [...server.proposal(edited).branch, publication()];
        // By then the branch was rebased on master, and pushed.
        for (const part of [unvetted, vetted])
          writeBranches(part, [{ token: edited, base: server.repository.head, branch }]);
      },
    ],
    [
      'publishing, after vetted/ had the record',
      ({ unvetted }) => {
        git(unvetted, 'checkout', '--quiet', '-b', tokens.fresh);
        git(unvetted, 'branch', '--force', 'master', 'HEAD~2');
      },
    ],
    ['editing a public record', onNewBranch(`${voted}_tmp`, `${voted}/2/payload/index.md`)],
    ['starting to edit one', ({ unvetted }) => git(unvetted, 'branch', `${voted}_rm`)],
    ['flushing', onNewBranch('1539608280_flushvotes', server.journalPath(voted, 'ballot'))],
  ])('while %s, loses no record and gives none twice', async (_, stop) => {
    const paths = copy();
    stop(paths);
    const { report, written } = await migrate({ includeUnpublished: true }, paths.home);
    expect([codesOf(report), codesOf(report, 'warning')]).toEqual([[], ['copy.interrupted']]);
    expect(written).toEqual(Object.values(tokens).sort());
    expect(report.proposals.find(({ token }) => token === edited)?.status).toBe('unreviewed');
    expect(report.counts).toMatchObject({ versions: 4, votes: 4, unpublished: 2 });
  });
});
