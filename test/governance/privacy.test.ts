/** Plants a marker in each private field, damages the input, and searches all that each command gives. */
import { renameSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, expect, it } from 'vitest';
import type { Command } from '../../src/cli/command.js';
import { COMMANDS } from '../../src/cli/commands/index.js';
import {
  LegacyServer,
  transactionsOf,
  writeBranches,
  type DataFolderPaths,
} from '../builder/index.js';
import { writtenDataFolder } from '../support/data-folders.js';
import { alter, copyOf, scratch } from '../support/folders.js';
import { serve } from '../support/migrations.js';
import { MockDcrtime } from '../support/mock-dcrtime.js';
import { run } from '../support/run.js';
import { contentsOf, everyReply, readingsOf } from '../support/secrets.js';
import { dcrdata, serve as serveMock } from '../support/services.js';
import { describeSlow, itSlow } from '../support/slow.js';

const server = new LegacyServer();
const [alice, bob] = [server.user('alice'), server.user('bob')];
const token = server.propose({ name: 'Plan', author: alice });
server.comment(token, alice, 'An open question');
server.censor(token, server.comment(token, bob, 'Secret text', 'Secret parent'), 'Personal data');
const late = server.comment(token, bob, 'Secret until a live line');
server.hour();
server.censor(token, late, 'Spam');
const draft = server.submit({ name: 'Secret name', author: bob, text: 'Secret draft' });
const spam = server.submit({
  name: 'Spam',
  author: bob,
  text: 'Secret spam',
  attachments: { 'a.txt': 'Secret file' },
});
server.censorRecord(spam, 'Spam');
const { copy, flags, migrate, home } = writtenDataFolder(server);

/** A value for each positional or option that a command may have. `@` stands for a new folder. */
const VALUES: Record<string, string[]> = {
  token: [token],
  proposal: ['Plan'],
  name: ['comment.parent'],
  '--allow-errors': [],
  '--verbose': [],
  '--comments': [],
  '--record-version': ['1'],
  '--out': ['@/out'],
  '--report': ['@/report.json'],
  '--junit': ['@/junit.xml'],
  '--write-baseline': ['@/baseline.json'],
  '--format': ['json,jsonl,csv'],
  '--network': ['simnet'],
};

beforeEach(async () => {
  VALUES['--dcrdata'] = [(await serveMock(dcrdata(transactionsOf(server)))).url];
  VALUES['--dcrtime'] = [(await MockDcrtime.start()).url];
});

const OF_ONE_COMMAND = {
  prove: ['--file', 'index.md'],
  lookup: ['--evidence', '@/evidence', '--no-blocks'],
};

const exitCodes: Record<string, unknown> = {};

/** A migrated folder must keep every byte, so of `migrate` only the rest is searched. */
async function givenBy({ name, positionals, options }: Command, input: string, ...more: string[]) {
  if ('listen' in options) return everyReply(input, [token, draft], bob).catch(String);
  const folder = scratch();
  const args = [
    ...positionals.flatMap(
      (each) => VALUES[each.name] ?? (name === 'anchor' ? copyOf(input) : input),
    ),
    ...Object.keys(options).flatMap((flag) =>
      VALUES[`--${flag}`] ? [`--${flag}`, ...VALUES[`--${flag}`]] : [],
    ),
    ...('server-key' in options ? flags.slice(2) : []),
    ...(OF_ONE_COMMAND[name] ?? []),
    ...more,
  ];
  const { code, stdout, stderr } = await run(
    [name, ...args.map((arg) => arg.replace(/^@/, folder))],
    {
      GITHUB_ACTIONS: 'true',
      GITHUB_STEP_SUMMARY: join(folder, 'summary.md'),
    },
  );
  exitCodes[name] = code;
  if (name === 'migrate') rmSync(join(folder, 'out'), { recursive: true, force: true });
  return [stdout, stderr, contentsOf(folder)].join('\n');
}

function secretsIn(text: string, tokens = [draft, spam]): string[] {
  const pattern = new RegExp(
    ['Secret [a-z]+', ...tokens.map((each) => each.slice(0, 7))].join('|'),
    'g',
  );
  return [...new Set(readingsOf(text).match(pattern))];
}

/** Each command reads the data folder if it can, and else the migration. */
async function leaksOf(dataFolder: string | undefined, migrated: string): Promise<string[]> {
  const leaks = [];
  VALUES['--politeiad'] = [
    await serve(migrated).then(
      ({ url }) => url,
      () => VALUES['--dcrdata'][0],
    ),
  ];
  for (const command of COMMANDS) {
    const input = (command.positionals[0]?.name === 'archive' && dataFolder) || migrated;
    for (const secret of secretsIn(await givenBy(command, input)))
      leaks.push(`${command.name}: ${secret}`);
  }
  return leaks;
}

it('can run every command, and none gives private text of a sound input', async () => {
  expect(await leaksOf(home, (await migrate()).out)).toEqual([]);
  // `import` needs a database, and its own tests search what it writes there.
  expect(Object.entries(exitCodes).filter(([, code]) => code !== 0)).toEqual([['import', 2]]);
});

const live = ({ journals }: DataFolderPaths) => join(journals, token, 'comments.journal');
const inLive = (change: (text: string) => string | null) => (paths: DataFolderPaths) =>
  alter(live(paths), change);
const withCopy = (change: (line: string) => string) =>
  inLive(
    (text) =>
      `${text}${change(text.split('\n')[1].replace('"commentid":"2"', '"commentid":"4"'))}\n`,
  );

const DAMAGE: [string, (paths: DataFolderPaths) => unknown][] = [
  ['none', () => undefined],
  [
    'one digit of the live journal',
    inLive((text) => text.replace('"timestamp":1', '"timestamp":2')),
  ],
  ['a censor cut short', inLive((text) => text.slice(0, -20))],
  ['a censor of another id', inLive((text) => text.replace(/"3"(?=,"reason)/, '"1"'))],
  ['the live journal deleted', inLive(() => null)],
  [
    'the live journal linked',
    (paths) => (
      renameSync(live(paths), join(paths.home, 'moved')),
      symlinkSync(join(paths.home, 'moved'), live(paths))
    ),
  ],
  ['a copy under a new id', withCopy((line) => line)],
  [
    'a copy split elsewhere',
    withCopy((line) => line.replace('parent","comment":"', '","comment":"parent')),
  ],
  [
    'a censor taken out of git',
    (paths) => {
      for (const path of [live(paths), join(paths.vetted, server.journalPath(token, 'comments'))])
        alter(path, (text) => text.replaceAll(/.*"del".*\n/g, ''));
    },
  ],
];

describeSlow.each(DAMAGE)('a data folder with this damage: %s', (_, damage) => {
  it('gives no private text to any command', async () => {
    const paths = copy();
    damage(paths);
    const { out } = await migrate({ allowErrors: true, includeUnpublished: true }, paths.home);
    expect(await leaksOf(paths.home, out)).toEqual([]);
  });
});

describeSlow('a private migration', async () => {
  const { out } = await migrate({ includeUnpublished: true, includeCensored: true });
  const [folder, manifest] = [draft.slice(0, 16), 'manifest.json'];

  it.each<[string, string, (text: string) => string | null]>([
    ['lacks a file', `${folder}/${folder}-v1.json`, () => null],
    ['has a malformed digest', manifest, (text) => text.replace(`${folder}-v1.json": "`, '$&x')],
    ['has a malformed branch', manifest, (text) => text.replace(`${draft}": "`, '$&x')],
    [
      'has lost its list of branches',
      manifest,
      (text) => text.replace('"unpublished"', '"unpublishes"'),
    ],
  ])('that %s gives none', async (_, path, change) => {
    const damaged = copyOf(out);
    alter(join(damaged, path), change);
    expect(await leaksOf(undefined, damaged)).toEqual([]);
  });
});

it.each(
  COMMANDS.filter(({ name, options }) => 'include-censored' in options && name !== 'migrate').map(
    (each) => [each.name, each] as const,
  ),
)('%s gives the censored text when asked, so the search can find it', async (_, command) => {
  expect(secretsIn(await givenBy(command, home, '--include-censored')).sort()).toEqual([
    'Secret parent',
    'Secret text',
    'Secret until',
  ]);
});

it("keeps a censored record's files back when damage hides that it was censored", async () => {
  const paths = copy();
  const { base, branch } = server.proposal(spam);
  const changes = { [`${spam}/1/recordmetadata.json`]: '{', [`${spam}/1/02.metadata.txt`]: '{' };
  writeBranches(paths.unvetted, [
    { token: spam, base, branch: [...branch.slice(0, -1), { ...branch[1], changes }] },
  ]);
  const exporter = COMMANDS.find(({ name }) => name === 'export')!;
  expect(
    secretsIn(await givenBy(exporter, paths.home, '--include-unpublished'), []).sort(),
  ).toEqual(['Secret draft', 'Secret name']);
});

itSlow.each<[string, Record<string, string | null>]>([
  ['a ballot', { 'plugins/decred/ballot.journal': '{}\n' }],
  ["a proposal's main file", { 'payload/index.md': 'Plan' }],
  [
    "a proposal's file in place of its own",
    { 'payload/index.md': 'Secret statement', 'payload/dcc.json': null },
  ],
])('a DCC with %s stays private, even from a folder that does not say so', async (_, files) => {
  const cms = new LegacyServer();
  const dcc = cms.propose({
    cms: 'dcc',
    name: 'Secret nominee',
    text: 'Secret statement',
    author: alice,
  });
  cms.comment(dcc, bob, 'Secret doubts');
  cms.hour();
  cms.commit(
    'Update',
    Object.fromEntries(Object.entries(files).map(([path, text]) => [`${dcc}/1/${path}`, text])),
  );
  cms.hour();
  const folder = writtenDataFolder(cms);
  const { out, doNotPublish } = await folder.migrate({ allowErrors: true });
  expect(doNotPublish).toMatch(/DCCs/);
  alter(join(out, 'manifest.json'), (text) => text.replace('"cmsRecords"', '"other"'));
  expect(await leaksOf(folder.home, out)).toEqual([]);
});
