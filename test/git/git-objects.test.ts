import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { gitObjectId } from '../../src/crypto/hash.js';
import { GitObjects } from '../../src/git/git-objects.js';
import { git } from '../builder/index.js';
import { put, putObject } from '../support/archives.js';
import { scratch } from '../support/folders.js';

const folder = scratch();
git(folder, 'init', '-q');
const objects = new GitObjects(join(folder, '.git/objects'));
afterAll(objects.close);
const [one, two, emptied, large] = ['one', 'two', 'emptied', 'x'.repeat(101)].map((text) =>
  putObject(folder, 'tree', Buffer.from(text)),
);
const emptiedPath = join(folder, '.git/objects', emptied.slice(0, 2), emptied.slice(2));
rmSync(emptiedPath);
put(emptiedPath, '');

async function readEach(ids: string[]) {
  const replies: string[] = [];
  await objects.readEach(ids, 100, (reply, index) => (replies[index] = reply.toString()));
  return replies;
}

describe('objects read in bulk', () => {
  it('come in order, from more than one git', async () => {
    const ids = Array.from({ length: 10_003 }, (_, i) => (i % 3 ? one : two));
    expect(await readEach(ids)).toEqual(ids.map((id) => (id === one ? 'one' : 'two')));
    expect(await readEach([])).toEqual([]);
  });

  it('go on past one that is missing, damaged or too large, as single reads do', async () => {
    const ids = [one, '1'.repeat(40), two, large, one, emptied, two, large];
    const single = await Promise.all(ids.map(async (id) => String(await objects.read(id, 100))));
    expect(single.slice(0, 5)).toEqual(['one', 'missing', 'two', 'corrupt', 'one']);
    expect(await readEach(ids)).toEqual(single);
  });

  it('stop at an error of the reader, and give it', async () => {
    let taken = 0;
    const reading = objects.readEach([one, two, one], 100, () => {
      if (++taken === 2) throw new Error('enough');
    });
    await expect(reading).rejects.toThrow('enough');
    expect(taken).toBe(2);
  });
});

it.each([0, 16_372, 16_373, 16_374, 40_000])("a blob of %i bytes has git's id", (length) => {
  const input = Buffer.alloc(length, 'ab\xff', 'latin1');
  const due = execFileSync('git', ['-C', folder, 'hash-object', '--stdin'], { input });
  expect(gitObjectId('blob', input)).toBe(due.toString().trim());
});
