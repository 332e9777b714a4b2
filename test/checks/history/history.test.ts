import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { verifyArchive } from '../../../src/index.js';
import { git, LegacyServer, merkleRoot, type Changes } from '../../builder/index.js';
import { alter } from '../../support/folders.js';
import { codesOf, written } from '../../support/scenario.js';

const AUTHOR = ['-c', 'user.name=Tester', '-c', 'user.email=tester@example.invalid'];
const TRAIL = 'anchor_audit_trail.txt';

function history() {
  const server = new LegacyServer();
  const author = server.user('alice');
  const tickets = server.buyTickets(4);
  const token = server.propose({ name: 'A plan', author });
  const spare = server.propose({ name: 'Another', author });
  server.edit(spare, { text: 'Edited.' });
  server.authorize(token);
  server.revoke(token);
  server.authorize(token);
  server.startVote(token, { eligible: tickets });
  for (const ticket of tickets) {
    server.vote(token, ticket, 'yes');
    server.hour();
  }
  const ballot = server.journalPath(token, 'ballot');
  const proof = `anchors/${server.anchors[0].root}`;
  /** A commit that changes one file by a replacement. */
  const edit = (path: string, from: RegExp | string, to: string) =>
    server.commit('Update', { [path]: server.read(path).replace(from, to) });
  const removeAll = (prefix: string) => {
    const paths = [...server.repository.files.keys()].filter((path) => path.startsWith(prefix));
    server.commit('Remove', Object.fromEntries(paths.map((path) => [path, null])) as Changes);
  };
  return { server, token, spare, ballot, proof, edit, removeAll };
}

type History = ReturnType<typeof history>;

/** An anchor that the trail and a commit agree on. */
function forgeAnchor(
  { server }: History,
  ids: string[],
  root = merkleRoot(ids.map((id) => id.padEnd(64, '0'))),
) {
  const lines = ids.map((id) => `${id.padEnd(64, '0')} Update`);
  const record = [`--- Audit Trail Record ${root} ---`, ...lines]
    .map((line) => `1: ${line}\n`)
    .join('');
  server.commit(`Anchor ${root}\n\n${lines.join('\n')}`, { [TRAIL]: server.read(TRAIL) + record });
}

describe('a later commit', () => {
  it.each<[string, (history: History) => unknown, ...string[]]>([
    ['that changes the README', ({ edit }) => edit('README.md', 'A', 'One')],
    [
      'that removes the last vote',
      ({ edit, ballot }) => edit(ballot, /[^\n]*\n$/, ''),
      'history.journalRewritten',
    ],
    [
      'that removes the first vote',
      ({ edit, ballot }) => edit(ballot, /^.*\n/, ''),
      'history.journalRewritten',
    ],
    [
      'that flips a vote',
      ({ edit, ballot }) => edit(ballot, 'bit":"2', 'bit":"1'),
      'history.journalRewritten',
    ],
    [
      'that deletes a ballot',
      ({ removeAll, ballot }) => removeAll(ballot),
      'history.journalRewritten',
    ],
    [
      'that removes a vote which the next one puts back',
      ({ server, edit, ballot }) => {
        const whole = server.read(ballot);
        edit(ballot, /[^\n]*\n$/, '');
        server.commit('Restore', { [ballot]: whole });
      },
      'history.journalRewritten',
    ],
    ...['recordmetadata.json', '00.metadata.txt', '02.metadata.txt', '13.metadata.txt'].map(
      (name): [string, (history: History) => unknown, string] => [
        `that edits a time in ${name}`,
        ({ edit, token }) => edit(`${token}/1/${name}`, '"timestamp":15', '"timestamp":14'),
        'history.fileChanged',
      ],
    ),
    [
      'that edits a snapshot',
      ({ edit, token }) => edit(`${token}/1/15.metadata.txt`, '["', `["${'0'.repeat(64)}","`),
      'history.fileChanged',
    ],
    [
      'that removes the latest version',
      ({ removeAll, spare }) => removeAll(`${spare}/2`),
      'history.fileChanged',
    ],
    [
      'that removes a proposal',
      ({ removeAll, spare }) => removeAll(spare),
      'history.proposalVanished',
    ],
    [
      'that moves a chain time, in the proof and the trail alike',
      ({ server, edit, proof }) => {
        const time = String(JSON.parse(server.read(proof)).chaintimestamp);
        edit(proof, time, '1500000000');
        edit(TRAIL, new RegExp(`^${time}:`, 'gm'), '1500000000:');
      },
      'history.fileChanged',
    ],
    [
      'that rewords the trail',
      ({ edit }) => edit(TRAIL, 'Add README', 'Put README'),
      'anchor.mismatch',
    ],
    [
      'that removes every proof',
      ({ removeAll }) => removeAll('anchors/'),
      'anchor.mismatch',
      'history.fileChanged',
    ],
    [
      'that anchors an unknown commit',
      (h) => forgeAnchor(h, ['a'.repeat(40)]),
      'anchor.commitMissing',
    ],
    [
      'that anchors under a wrong root',
      (h) => forgeAnchor(h, [h.server.repository.head], 'b'.repeat(64)),
      'anchor.root',
    ],
  ])('%s', async (_, script, ...codes) => {
    const made = history();
    script(made);
    const { archive, options } = written(made.server);
    expect(codesOf(await verifyArchive(archive, options))).toEqual(codes);
  });

  it('that overwrites a forged authorization does not hide it', async () => {
    const { server, spare, edit } = history();
    server.authorize(spare);
    edit(`${spare}/2/13.metadata.txt`, '"authorize"', '"revoke"');
    const forged = server.repository.head;
    server.authorize(spare);
    const { archive, options } = written(server);
    const { findings } = await verifyArchive(archive, options);
    expect(findings.filter(({ severity }) => severity === 'error')).toMatchObject([
      { code: 'authorization.signature', message: expect.stringContaining(forged.slice(0, 12)) },
    ]);
  });
});

describe('the files on disk', () => {
  const { server, token, spare, ballot, proof } = history();

  it.each<[string, (root: string) => unknown, ...string[]]>([
    [
      'a line deleted',
      (root) => alter(join(root, ballot), (text) => text.replace(/^.*\n/, '')),
      'history.modified',
    ],
    [
      'the README changed',
      (root) => writeFileSync(join(root, 'README.md'), 'Other.'),
      'history.modified',
    ],
    [
      'a stream added',
      (root) => writeFileSync(join(root, token, '1/07.metadata.txt'), '{}'),
      'history.added',
    ],
    ['a ballot deleted', (root) => rmSync(join(root, ballot)), 'history.missing'],
    ['a proof deleted', (root) => rmSync(join(root, proof)), 'anchor.mismatch', 'history.missing'],
    [
      'a proposal deleted',
      (root) => rmSync(join(root, spare), { recursive: true }),
      'history.missing',
      'version.gap',
    ],
  ])('with %s', async (_, change, ...codes) => {
    const { archive, options } = written(server);
    change(archive);
    const report = await verifyArchive(archive, options);
    expect(codesOf(report)).toEqual(codes);
    expect(report.checks.history.failed).toBeGreaterThan(0);
  });

  it("with the user's own folder beside the proposals give only a warning", async () => {
    const { archive, options } = written(server);
    mkdirSync(join(archive, 'notes'));
    const report = await verifyArchive(archive, options);
    expect([codesOf(report), codesOf(report, 'warning')]).toEqual([[], ['copy.extraFile']]);
  });

  it('committed afresh are not the original history, even with a graft to it', async () => {
    const { archive, options } = written(server);
    const fresh = git(archive, ...AUTHOR, 'commit-tree', 'HEAD^{tree}', '-m', 'Import').trim();
    git(archive, 'checkout', '-q', fresh);
    mkdirSync(join(archive, '.git/info'), { recursive: true });
    writeFileSync(join(archive, '.git/info/grafts'), `${fresh} ${server.repository.head}\n`);
    expect(codesOf(await verifyArchive(archive, options))).toContain('anchor.commitMissing');
  });

  it('behind a merge are followed through its first parent', async () => {
    const { archive, options } = written(server);
    const merge = git(
      archive,
      ...AUTHOR,
      'commit-tree',
      'HEAD^{tree}',
      '-p',
      'HEAD',
      '-p',
      'HEAD~3',
      '-m',
      'Merge',
    );
    git(archive, 'checkout', '-q', merge.trim());
    const report = await verifyArchive(archive, options);
    expect([codesOf(report), codesOf(report, 'warning')]).toEqual([[], ['history.merge']]);
  });
});
