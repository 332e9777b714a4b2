import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { verifyArchive } from '../../../src/index.js';
import { git } from '../../builder/index.js';
import { alter, copyOf, filesIn } from '../../support/folders.js';
import { cloneReal, describeRealData } from '../../support/real-data.js';
import { codesOf } from '../../support/scenario.js';

const AUTHOR = ['-c', 'user.name=Tester', '-c', 'user.email=tester@example.invalid'];
const TOKEN = '39f6c96c8e873339e49658a08b367c5ba95ecf229950fb485e283326e9f1bdbe';
const BALLOT = `${TOKEN}/1/plugins/decred/ballot.journal`;

describeRealData('the testnet archive, tampered with', () => {
  let archive: string;
  const errorsIn = async (path: string, tokens?: string[]) =>
    codesOf(await verifyArchive(path, { network: 'testnet3', jobs: 1, tokens }));
  beforeAll(() => {
    archive = cloneReal('testnet3');
  });

  it.each<[string, string, (text: string) => string]>([
    ['a journal line deleted', BALLOT, (text) => text.replace(/^.*\n/, '')],
    ['a vote bit flipped', BALLOT, (text) => text.replace('"votebit":"2"', '"votebit":"1"')],
    [
      'a timestamp edited',
      `${TOKEN}/1/recordmetadata.json`,
      (t) => t.replace('"timestamp":16', '"timestamp":15'),
    ],
  ])('finds %s on disk', async (_, path, change) => {
    const restore = alter(join(archive, path), change);
    expect(await errorsIn(archive, [TOKEN]).finally(restore)).toEqual(['history.modified']);
  });

  it('finds a later commit that removes a vote', async () => {
    const copy = copyOf(archive);
    alter(join(copy, BALLOT), (text) => text.replace(/[^\n]*\n$/, ''));
    git(copy, ...AUTHOR, 'commit', '-qam', 'Flush vote journals.');
    expect(await errorsIn(copy)).toEqual(['history.journalRewritten']);
  });

  it('finds a history rewritten from an anchored commit on, whatever replace refs and grafts say', async () => {
    const copy = copyOf(archive);
    const [head, flush] = ['HEAD', '491c1d4'].map((name) => git(copy, 'rev-parse', name).trim());
    git(copy, 'checkout', '-q', flush);
    alter(join(copy, BALLOT), (text) => text.replace(/[^\n]*\n$/, ''));
    git(copy, ...AUTHOR, 'commit', '-qa', '--amend', '--no-edit');
    git(copy, ...AUTHOR, 'cherry-pick', `${flush}..${head}`);
    git(
      copy,
      'replace',
      git(copy, 'rev-parse', 'HEAD~8').trim(),
      git(copy, 'rev-parse', `${head}~8`).trim(),
    );
    expect(await errorsIn(copy)).toEqual(['anchor.commitMissing']);
  });

  it('finds a flipped vote bit without history, where the ticket voted elsewhere too', async () => {
    const copy = copyOf(archive);
    const ballots = filesIn(copy).filter((path) =>
      /^(088ee53|0de5bd8).*ballot\.journal$/.test(path),
    );
    const ticket = /"ticket":"(\w+)"/.exec(readFileSync(join(copy, ballots[0]), 'utf8'))![1];
    expect(readFileSync(join(copy, ballots[1]), 'utf8')).toContain(ticket);
    alter(join(copy, ballots[0]), (text) => text.replace('"votebit":"2"', '"votebit":"1"'));
    alter(join(copy, '.git', 'HEAD'), () => null);
    expect(await errorsIn(copy)).toEqual(['vote.signerConflict']);
  });
});
