/** Without git history, so that each alteration has to be caught by its own check. */
import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { verifyArchive } from '../../src/index.js';
import { cli } from '../support/cli.js';
import { alter, copyOf, filesIn } from '../support/folders.js';
import { codesOf, standardArchive } from '../support/scenario.js';

const { archive, options, flags, tokens, server } = standardArchive({ git: false });
const { edited, discussed, earliest, abandoned, runoffWinner, rfp, rejected } = tokens;
const otherKey = server.user('mallory', 9).publicKey;

type Change = (text: string) => string | null;

/** Changes the first character of a field's value to another valid one, on the first line that has `marker`. */
function bump(field: string, marker = ''): Change {
  const pattern = new RegExp(`("${field}":\\[?"?)(.)`);
  const next = (c: string) => (c === '1' ? '2' : '1');
  return onLine(marker, (line) => line.replace(pattern, (_, key, c) => key + next(c)));
}

function set(field: string, value: string, marker = ''): Change {
  return onLine(marker, (line) =>
    line.replace(new RegExp(`"${field}":("[^"]*"|\\d+)`), `"${field}":${value}`),
  );
}

function onLine(marker: string, change: (line: string) => string): Change {
  return (text) => {
    const lines = text.split('\n');
    const index = lines.findIndex((line) => line.includes(marker));
    return lines.with(index, change(lines[index])).join('\n');
  };
}

const swapKey = (field: string, marker = '') => set(field, `"${otherKey}"`, marker);
const remove: Change = () => null;
const cut: Change = (text) => text.slice(0, -20);

const V3 = `${edited}/3`;
const COMMENTS = `${discussed}/1/plugins/decred/comments.journal`;
const BALLOT = `${V3}/plugins/decred/ballot.journal`;
const [ADD, LIKE, DEL] = ['"action":"add"}', '"action":"addlike"}', '"action":"del"}'];

const CASES: [path: string, what: string, change: Change, ...codes: string[]][] = [
  [`${V3}/payload/index.md`, 'text', (text) => `${text}\n`, 'merkle.mismatch'],
  [`${V3}/payload/index.md`, 'removal', remove, 'file.missing', 'merkle.mismatch'],
  [`${V3}/payload/chart.png`, 'bytes', (text) => `${text}\0`, 'merkle.mismatch'],
  [`${V3}/payload/chart.png`, 'removal', remove, 'merkle.mismatch'],
  [`${V3}/payload/proposalmetadata.json`, 'name', bump('name'), 'merkle.mismatch'],
  [`${V3}/payload/proposalmetadata.json`, 'removal', remove, 'file.missing', 'merkle.mismatch'],
  [`${V3}/recordmetadata.json`, 'merkle', bump('merkle'), 'author.signature', 'merkle.mismatch'],
  [`${V3}/recordmetadata.json`, 'token', bump('token'), 'token.mismatch'],
  [`${V3}/recordmetadata.json`, 'status', set('status', '5'), 'status.mismatch'],
  [`${V3}/recordmetadata.json`, 'end', cut, 'file.invalid'],
  [`${V3}/recordmetadata.json`, 'removal', remove, 'file.missing'],

  [`${V3}/00.metadata.txt`, 'signature', bump('signature'), 'author.signature'],
  [`${V3}/00.metadata.txt`, 'key', swapKey('publickey'), 'author.signature'],
  [`${V3}/00.metadata.txt`, 'struct version', set('version', '1'), 'file.invalid'],
  [`${V3}/00.metadata.txt`, 'removal', remove, 'file.missing'],
  [
    `${edited}/1/00.metadata.txt`,
    'signature of an old version',
    bump('signature'),
    'author.signature',
  ],
  [`${edited}/1/00.metadata.txt`, 'name', bump('name'), 'name.mismatch'],

  [`${discussed}/1/02.metadata.txt`, 'signature', bump('signature'), 'statusChange.signature'],
  [`${discussed}/1/02.metadata.txt`, 'key', swapKey('adminpubkey'), 'statusChange.signature'],
  [
    `${discussed}/1/02.metadata.txt`,
    'status',
    set('newstatus', '3'),
    'status.mismatch',
    'statusChange.signature',
  ],
  [`${discussed}/1/02.metadata.txt`, 'struct version', set('version', '1'), 'file.invalid'],
  [`${discussed}/1/02.metadata.txt`, 'removal', remove, 'status.mismatch'],
  [
    `${abandoned}/1/02.metadata.txt`,
    'message',
    bump('statuschangemessage'),
    'statusChange.signature',
  ],
  [
    `${abandoned}/1/02.metadata.txt`,
    'publication',
    (text) => text.slice(text.indexOf('}{') + 1),
    'status.mismatch',
  ],
  [`${edited}/2/02.metadata.txt`, 'time in one copy', bump('timestamp'), 'statusChange.diverged'],

  [
    `${V3}/13.metadata.txt`,
    'signature',
    bump('signature'),
    'authorization.signature',
    'receipt.invalid',
  ],
  [`${V3}/13.metadata.txt`, 'key', swapKey('publickey'), 'authorization.signature'],
  [`${V3}/13.metadata.txt`, 'receipt', bump('receipt'), 'receipt.invalid'],
  [`${V3}/13.metadata.txt`, 'token', bump('token'), 'authorization.signature', 'token.mismatch'],
  [
    `${V3}/13.metadata.txt`,
    'action',
    set('action', '"revoke"'),
    'authorization.missing',
    'authorization.signature',
  ],
  [
    `${V3}/13.metadata.txt`,
    'action dropped',
    (t) => t.replace('"action":"authorize",', ''),
    'authorization.signature',
  ],
  [
    `${V3}/13.metadata.txt`,
    'version',
    () => server.read(`${edited}/1/13.metadata.txt`),
    'authorization.signature',
  ],
  [`${V3}/13.metadata.txt`, 'removal', remove, 'authorization.missing'],

  ...['signature', 'duration', 'quorumpercentage', 'passpercentage', 'description', 'id'].map(
    (field): (typeof CASES)[number] => [
      `${V3}/14.metadata.txt`,
      field,
      field === 'duration' ? set(field, '9') : bump(field),
      'voteStart.signature',
    ],
  ),
  [`${V3}/14.metadata.txt`, 'key', swapKey('publickey'), 'voteStart.signature'],
  [`${V3}/14.metadata.txt`, 'mask', set('mask', '7'), 'voteStart.signature'],
  [`${V3}/14.metadata.txt`, 'bits', set('bits', '4'), 'vote.invalidBit', 'voteStart.signature'],
  [`${V3}/14.metadata.txt`, 'type', set('type', '2'), 'link.unresolved', 'voteStart.signature'],
  [`${V3}/14.metadata.txt`, 'token', bump('token'), 'token.mismatch', 'voteStart.signature'],
  [
    `${V3}/14.metadata.txt`,
    'version',
    bump('proposalversion'),
    'voteStart.signature',
    'voteStart.version',
  ],
  [`${V3}/14.metadata.txt`, 'struct version', set('version', '1'), 'voteStart.signature'],
  [`${V3}/14.metadata.txt`, 'removal', remove, 'voteStart.missing'],
  [`${earliest}/1/14.metadata.txt`, 'v1 signature', bump('signature'), 'voteStart.signature'],
  [
    `${earliest}/1/14.metadata.txt`,
    'v1 token',
    bump('token'),
    'token.mismatch',
    'voteStart.signature',
  ],
  [`${V3}/15.metadata.txt`, 'tickets', (text) => text.replace(/\[.*\]/, '[]'), 'vote.ineligible'],
  [`${V3}/15.metadata.txt`, 'end', cut, 'file.invalid'],
  [`${V3}/15.metadata.txt`, 'removal', remove, 'file.missing'],

  [COMMENTS, 'comment text', bump('comment', ADD), 'comment.signature'],
  [COMMENTS, 'comment parent', bump('parentid', ADD), 'comment.signature'],
  [COMMENTS, 'comment key', swapKey('publickey', ADD), 'comment.signature'],
  [COMMENTS, 'comment signature', bump('signature', ADD), 'comment.signature', 'receipt.invalid'],
  [COMMENTS, 'comment receipt', bump('receipt', ADD), 'receipt.invalid'],
  [COMMENTS, 'comment token', bump('token', ADD), 'comment.signature', 'token.mismatch'],
  [COMMENTS, 'comment id', set('commentid', '"30"', 'Because it is cheap'), 'comment.sequence'],
  [COMMENTS, 'comment removed', onLine('Because it is cheap', () => ''), 'comment.sequence'],
  [
    COMMENTS,
    'like action',
    onLine(LIKE, (line) => line.replace('"action":"1"', '"action":"-1"')),
    'like.signature',
  ],
  [COMMENTS, 'like comment', bump('commentid', LIKE), 'like.signature'],
  [COMMENTS, 'like key', swapKey('publickey', LIKE), 'like.signature'],
  [COMMENTS, 'like signature', bump('signature', LIKE), 'like.signature', 'receipt.invalid'],
  [COMMENTS, 'like receipt', bump('receipt', LIKE), 'receipt.invalid'],
  [COMMENTS, 'like token', bump('token', LIKE), 'like.signature', 'token.mismatch'],
  [COMMENTS, 'censor reason', bump('reason', DEL), 'censor.signature'],
  [COMMENTS, 'censor comment', bump('commentid', DEL), 'censor.signature'],
  [COMMENTS, 'censor key', swapKey('publickey', DEL), 'censor.signature'],
  [COMMENTS, 'censor signature', bump('signature', DEL), 'censor.signature', 'receipt.invalid'],
  [COMMENTS, 'censor receipt', bump('receipt', DEL), 'receipt.invalid'],
  [COMMENTS, 'censor token', bump('token', DEL), 'censor.signature', 'token.mismatch'],
  [COMMENTS, 'action', set('action', '"edit"', LIKE), 'journal.invalid'],
  [COMMENTS, 'end', cut, 'journal.invalid'],
  [
    `${edited}/1/plugins/decred/comments.journal`,
    'older copy',
    bump('comment'),
    'journal.diverged',
  ],

  [BALLOT, 'receipt', bump('receipt'), 'receipt.invalid'],
  [
    BALLOT,
    'signature',
    set('signature', `"00${'1'.repeat(128)}"`),
    'receipt.invalid',
    'vote.signature',
  ],
  [BALLOT, 'ticket', bump('ticket'), 'vote.ineligible'],
  [BALLOT, 'token', bump('token'), 'token.mismatch'],
  [BALLOT, 'vote bit', set('votebit', '"4"'), 'vote.invalidBit'],
  [BALLOT, 'end', cut, 'journal.invalid'],
];

describe('one alteration', () => {
  it.each(
    CASES.map(([path, what, change, ...codes]) => ({
      name: path.slice(65),
      path,
      what,
      change,
      codes,
    })),
  )('$name: $what', async ({ path, change, codes }) => {
    const restore = alter(join(archive, path), change);
    const report = await verifyArchive(archive, {
      ...options,
      tokens: [path.slice(0, 64)],
    }).finally(restore);
    expect(report.ok).toBe(false);
    expect(codesOf(report)).toEqual(codes);
    expect(report.proposals).toMatchObject([{ hasErrors: true }]);
  });

  it('of a vote bit shows where the ticket voted elsewhere, and blames that proposal alone', async () => {
    const restore = alter(join(archive, BALLOT), bump('votebit'));
    const report = await verifyArchive(archive, options).finally(restore);
    const errors = report.findings.filter(({ severity }) => severity === 'error');
    expect(errors).toMatchObject([{ code: 'vote.signerConflict', path: BALLOT, line: 1 }]);
  });

  it('of a vote bit cannot show where the ticket voted only once, and is not called verified', async () => {
    const restore = alter(
      join(archive, `${rejected}/1/plugins/decred/ballot.journal`),
      bump('votebit'),
    );
    const report = await verifyArchive(archive, options).finally(restore);
    expect(codesOf(report)).toEqual([]);
    expect(report.checks.voteSigner.verified).toBe(0);
  });

  it('gives exit 1 with file and line, and all the rest is still checked', async () => {
    const restore = alter(
      join(archive, COMMENTS),
      onLine(LIKE, () => '{"version":"1"'),
    );
    const line =
      readFileSync(join(archive, COMMENTS), 'utf8').split('\n').indexOf('{"version":"1"') + 1;
    const { code, stdout } = await cli(['verify', archive, ...flags, '-v']).finally(restore);
    expect(code).toBe(1);
    expect(stdout).toContain('error journal.invalid (1): ');
    expect(stdout.replace(/\s+/g, ' ')).toContain(`${COMMENTS}:${line}: bad JSON at column 15`);
    expect(stdout).toMatch(/\(like\) +11 +- +-$/m);
  });
});

describe('the anchors, without history', () => {
  const proof = filesIn(archive).find((path) =>
    readFileSync(join(archive, path), 'utf8').includes('"NumLeaves":5'),
  )!;
  const TRAIL = 'anchor_audit_trail.txt';

  it.each<[string, string, Change, string]>([
    [proof, 'merkleroot', bump('merkleroot'), 'anchor.proof'],
    [proof, 'a hash', (text) => text.replace(/\[\[\d+,\d+/, '[[7,7'), 'anchor.proof'],
    [proof, 'flags', set('Flags', '"AA=="'), 'anchor.proof'],
    [proof, 'a huge leaf count', set('NumLeaves', '18446744073709551615'), 'anchor.proof'],
    [proof, 'transaction', bump('transaction'), 'anchor.mismatch'],
    [proof, 'chain time', bump('chaintimestamp'), 'anchor.mismatch'],
    [proof, 'end', cut, 'file.invalid'],
    [proof, 'removal', remove, 'anchor.mismatch'],
    [
      TRAIL,
      'a listed commit',
      (text) => text.replace(/: [0-9a-f]{8}/, ': 00000000'),
      'anchor.root',
    ],
    [TRAIL, 'a line of noise', (text) => `${text}noise\n`, 'file.invalid'],
    [TRAIL, 'removal', remove, 'anchor.mismatch'],
  ])('%s: %s', async (path, _, change, code) => {
    const restore = alter(join(archive, path), change);
    expect(codesOf(await verifyArchive(archive, options).finally(restore))).toEqual([code]);
  });
});

describe('a change to the folders', () => {
  it.each<[string, (root: string) => void, string[]]>([
    [
      'a version removed',
      (root) => rmSync(join(root, edited, '2'), { recursive: true }),
      ['version.gap'],
    ],
    [
      'a payload file added',
      (root) => writeFileSync(join(root, V3, 'payload/more.md'), 'x'),
      ['merkle.mismatch'],
    ],
    ['an RFP removed', (root) => rmSync(join(root, rfp), { recursive: true }), ['link.unresolved']],
    [
      'a file hidden in a subfolder of the payload',
      (root) => {
        mkdirSync(join(root, V3, 'payload/deep'));
        writeFileSync(join(root, V3, 'payload/deep/more.md'), 'x');
      },
      ['file.invalid'],
    ],
    [
      "a proposal moved under a token like another's",
      (root) =>
        renameSync(join(root, tokens.quiet), join(root, runoffWinner.slice(0, 16).padEnd(64, '0'))),
      ['statusChange.signature', 'token.collision', 'token.mismatch'],
    ],
  ])('%s', async (_, change, codes) => {
    const copy = copyOf(archive);
    change(copy);
    expect(codesOf(await verifyArchive(copy, options))).toEqual(codes);
  });
});
