import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join, relative } from 'node:path';
import { afterEach, expect, it, vi } from 'vitest';
import { findGit } from '../../src/git/program.js';
import { verifyArchive } from '../../src/index.js';
import { git } from '../builder/index.js';
import { put, smallArchive } from '../support/archives.js';
import { copyOf, scratch } from '../support/folders.js';
import { itOnPosix } from '../support/platform.js';

const { archive, options, server } = smallArchive();
const commit = server.repository.head;
afterEach(() => void vi.unstubAllEnvs());

itOnPosix(
  "never runs an archive's own git, nor any git from its folder or a temporary one",
  async () => {
    const [copy, tools] = [copyOf(archive), join(scratch(), 'tools')];
    const [mark, log] = [join(scratch(), 'ran'), join(scratch(), 'log')];
    writeFileSync(join(copy, 'git'), `#!/bin/sh\ntouch '${mark}'\n`, { mode: 0o755 });
    mkdirSync(tools);
    writeFileSync(join(tools, 'git'), `#!/bin/sh\npwd -P >> '${log}'\nexec '${findGit()}' "$@"\n`, {
      mode: 0o755,
    });
    // With these, POSIX searches as Windows always does.
    vi.stubEnv('PATH', ['', '.', relative('', copy), tools, process.env.PATH].join(delimiter));

    expect((await verifyArchive(copy, options)).source.commit).toBe(commit);
    expect(existsSync(mark)).toBe(false);
    expect(new Set(readFileSync(log, 'utf8').trim().split('\n'))).toEqual(new Set([tools]));
  },
);

it('reads a bare clone under safe.bareRepository=explicit', async () => {
  const [home, bare] = [scratch(), join(scratch(), 'bare.git')];
  git(archive, 'clone', '--quiet', '--bare', '.', bare);
  put(join(home, '.gitconfig'), '[safe]\n\tbareRepository = explicit\n');
  vi.stubEnv('HOME', home);
  expect((await verifyArchive(bare, options)).source).toMatchObject({
    commit,
    history: 'complete',
  });
});
