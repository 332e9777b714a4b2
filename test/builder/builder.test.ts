import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, describe, expect, it } from 'vitest';
import { at, git, goJson, LegacyServer, standardScenario, writeAll, type Role } from './index.js';

const scratch = mkdtempSync(join(tmpdir(), 'builder-'));
afterAll(() => rmSync(scratch, { recursive: true }));

const { server, tokens, truth } = standardScenario();
const { archive } = writeAll(server, join(scratch, 'clone'));

function readTree(folder: string): Record<string, string> {
  const paths = readdirSync(folder, { recursive: true, encoding: 'utf8' });
  return Object.fromEntries(
    paths
      .filter((path) => statSync(join(folder, path)).isFile())
      .map((path) => [path.normalize(), readFileSync(join(folder, path), 'latin1')]),
  );
}

describe('the standard scenario', () => {
  it('is what fixtures/ holds (`npm run fixtures` renews it)', () => {
    writeAll(server, join(scratch, 'plain'), { git: false });
    const committed = readTree(fileURLToPath(new URL('../../fixtures', import.meta.url)));
    for (const path of Object.keys(committed)) {
      if (path === 'README.md' || /^(format|baseline)-/.test(path)) delete committed[path];
    }
    expect(committed).toEqual(readTree(join(scratch, 'plain')));
  });

  it('is a sound repository with a clean work tree', () => {
    expect(git(archive, 'fsck', '--strict', '--full')).toBe('');
    expect(git(archive, 'status', '--porcelain')).toBe('');
    expect(git(archive, 'rev-list', '--reverse', 'HEAD').trim().split('\n')).toEqual(
      server.repository.commits.map(({ id }) => id),
    );
    for (const [path, content] of server.repository.files) {
      expect(readFileSync(join(archive, path)).equals(content), path).toBe(true);
    }
  });

  it('depends on the seed alone', () => {
    expect(standardScenario().truth).toEqual(truth);
    expect(standardScenario({ seed: 'other' }).truth.head).not.toBe(truth.head);
  });

  it('has author dates that run backwards, and unconfirmed anchors', () => {
    const times = server.repository.commits.map(({ authorTime }) => authorTime);
    expect(times).not.toEqual(times.toSorted((a, b) => a - b));
    expect(truth.history.anchors - truth.history.confirmedAnchors).toBe(3);
  });

  it.each<[Role, number, number, string]>([
    ['earliest', 1, 2, 'approved'],
    ['untidyBallot', 5, 3, 'approved'],
    ['rejected', 2, 4, 'rejected'],
    ['belowQuorum', 3, 0, 'rejected'],
    ['barelyApproved', 2, 2, 'approved'],
    ['wideBits', 3, 1, 'approved'],
    ['runoffWinner', 6, 1, 'approved'],
    ['runoffPassingLoser', 4, 1, 'rejected'],
    ['runoffTiedB', 5, 1, 'tied'],
    ['runoffMostNet', 5, 0, 'approved'],
  ])('gives %s %i yes and %i no: %s', (role, yes, no, outcome) => {
    expect(truth.proposals[tokens[role]]?.vote).toMatchObject({ tally: { yes, no }, outcome });
  });

  it('has a runoff with no winner, and one that the old rule decides otherwise', () => {
    expect(truth.runoffs[tokens.rfpWithoutWinner]).toMatchObject({ winner: null, tied: [] });
    expect(truth.runoffs[tokens.rfpDisputed]?.oldServerLeaders).toEqual([tokens.runoffMostYes]);
  });

  it('has a score that differs by key and by user', () => {
    expect(truth.proposals[tokens.discussed]).toMatchObject({
      scoresByKey: { 1: { score: 1 }, 2: { up: 0, down: 1 }, 4: { score: 2 } },
      scoresByUser: { 4: { score: 0 } },
    });
  });
});

describe('the repository', () => {
  it('keeps delta chains within 50 over a long history, and handles removals', () => {
    const long = new LegacyServer();
    for (let hour = 0; hour < 450; hour++) {
      long.commit('Move a file', { [`a/${hour}/file`]: `${hour}`, [`a/${hour - 1}/file`]: null });
      long.hour();
    }
    const folder = join(scratch, 'long');
    long.write(folder);
    expect(git(folder, 'fsck', '--strict', '--full')).toBe('');
    expect(readdirSync(join(folder, 'a'))).toEqual(['449']);
    const packs = join(folder, '.git', 'objects', 'pack');
    const statistics = git(packs, 'verify-pack', '--stat-only', at(readdirSync(packs), 0));
    const depths = [...statistics.matchAll(/chain length = (\d+)/g)].map(([, depth]) =>
      Number(depth),
    );
    expect(Math.max(...depths)).toBeGreaterThan(20);
    expect(Math.max(...depths)).toBeLessThanOrEqual(50);
  });
});

it('escapes JSON as Go did', () => {
  expect(goJson({ text: '<&>\u2028\b\\b', absent: undefined, bits: 2n ** 64n - 1n })).toBe(
    '{"text":"\\u003c\\u0026\\u003e\\u2028\\u0008\\\\b","bits":18446744073709551615}',
  );
});
