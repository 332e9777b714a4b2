import { chmodSync, cpSync, mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { locateArchive } from '../../../src/archive/input/locate.js';
import { openArchiveCopy } from '../../../src/archive/input/open-copy.js';
import { DirectorySource } from '../../../src/io/source.js';
import { smallArchive } from '../../support/archives.js';
import { scratch } from '../../support/folders.js';
import { describeOnPosix } from '../../support/platform.js';

const { archive } = smallArchive();
const NOBODY = 65534;

/** root may read any folder. Only what `search` does before its first `await` is affected. */
function withoutRoot<T>(search: () => T): T {
  if (process.geteuid?.() !== 0) return search();
  process.seteuid?.(NOBODY);
  try {
    return search();
  } finally {
    process.seteuid?.(0);
  }
}

/** A new folder that anybody may read, but for one folder in it. */
function diskWith(closed: string, mode = 0): string {
  const disk = scratch();
  for (const folder of [dirname(disk), disk]) chmodSync(folder, 0o755);
  mkdirSync(join(disk, closed), { recursive: true });
  chmodSync(join(disk, closed), mode);
  onTestFinished(() => chmodSync(join(disk, closed), 0o755));
  return disk;
}

describeOnPosix('a folder that cannot be read', () => {
  it.each([0, 0o444])('beside the archive is passed over and named, with mode %i', async (mode) => {
    const disk = diskWith('lost+found', mode);
    cpSync(archive, join(disk, 'archive'), {
      recursive: true,
      filter: (path) => !path.endsWith('.git'),
    });
    const copy = await withoutRoot(() => openArchiveCopy(disk));
    copy.close();
    expect(copy.root).toBe(join(disk, 'archive'));
    expect(copy.ledger.findings()).toMatchObject([
      { code: 'copy.extraFile', message: expect.stringContaining('"lost+found" cannot be read') },
    ]);
  });

  it.each([
    ['backups/old', '', /no proposals.*"backups\/old" in it cannot be read/],
    [`journals/${'a'.repeat(64)}`, '', /"journals\/<id>" in it cannot be read/],
    ['old', 'old', /cannot read the archive .*old: permission denied/],
  ])('is named if no archive is found: %s', (closed, given, message) => {
    const path = join(diskWith(closed), given);
    expect(() => withoutRoot(() => locateArchive(path))).toThrow(message);
  });

  it("among the proposals' folders does not hide the others", () => {
    const disk = diskWith('0'.repeat(64));
    mkdirSync(join(disk, 'f'.repeat(64), '1'), { recursive: true });
    expect(withoutRoot(() => locateArchive(disk)).root).toBe(disk);
  });
});

it("names an archive's top folder that cannot be listed", async () => {
  const root = join(scratch(), 'vetted');
  await expect(new DirectorySource(root).topLevel()).rejects.toThrow(`cannot read ${root}: `);
});
