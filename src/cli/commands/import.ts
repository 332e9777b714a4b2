import type { Import } from '../../commands/import/import.js';
import { countOf } from '../../findings/text.js';
import { verifyingCommand } from '../command.js';
import {
  AUDIT_OPTIONS,
  FLAG,
  libraryOptions,
  PATH,
  RESULT_OPTIONS,
  UNPUBLISHED_OPTIONS,
  VALUE,
  WORK_OPTIONS,
} from '../options.js';
const OPTIONS = {
  db: { ...VALUE, demandOption: true, describe: 'The MySQL or MariaDB server, as HOST:PORT' },
  'db-password-file': {
    ...PATH,
    demandOption: true,
    describe: "A file with the password of politeiad's user",
  },
  'tlog-password-file': {
    ...PATH,
    demandOption: true,
    describe: "A file with the password of Trillian's user",
  },
  'db-user': { ...VALUE, default: 'politeiad', describe: "politeiad's user" },
  'tlog-user': { ...VALUE, default: 'trillian', describe: "Trillian's user" },
  'db-name': { ...VALUE, describe: "politeiad's database", defaultDescription: 'NETWORK_kv' },
  'tlog-name': {
    ...VALUE,
    describe: "Trillian's database",
    defaultDescription: 'NETWORK_trillian',
  },
  'dry-run': { ...FLAG, describe: 'Make every check, and say what would be written' },
  ...AUDIT_OPTIONS,
  ...UNPUBLISHED_OPTIONS,
  ...WORK_OPTIONS,
  ...RESULT_OPTIONS,
} as const;

export const importCommand = verifyingCommand(
  {
    name: 'import',
    positionals: ['migrated'],
    describe: 'Check a migrated folder, and write it into a stopped politeiad',
    examples: [
      {
        describe: 'See what would be written, with the three required options in a file',
        line: 'import output --config databases.json --dry-run',
      },
    ],
    options: OPTIONS,
  },
  async (args) => {
    const { importMigration } = await import('../../commands/import/import.js');
    const { wouldPass } = await import('../conclude.js');
    const { readPassword } = await import('../../io/user-text.js');
    const { migrated: path, db: address, network, identity, dryRun } = args;
    const { report, leftOut, done } = await importMigration(path, {
      ...libraryOptions(args),
      identity,
      dryRun,
      blobs: {
        address,
        user: args.dbUser,
        password: readPassword(args.dbPasswordFile),
        database: args.dbName ?? `${network}_kv`,
      },
      trees: {
        address,
        user: args.tlogUser,
        password: readPassword(args.tlogPasswordFile),
        database: args.tlogName ?? `${network}_trillian`,
      },
      mayWrite: (results) => wouldPass({ ...args, path }, results),
    });
    if (!done)
      return { results: report, refusal: 'Nothing was written: the folder fails its check.' };
    const refused = done.refused.map((token) => ({ token, reason: 'refused' as const }));
    return { results: report, lines: describe(done, dryRun), leftOut: [...leftOut, ...refused] };
  },
);

function describe(
  { totals, written, present }: NonNullable<Import['done']>,
  isDryRun = false,
): string[] {
  const content = Object.entries(totals).map(([noun, count]) => countOf(count, noun));
  const kept =
    present.length > 0 ? `; ${countOf(present.length, 'was', 'were')} there already` : '';
  return [
    `${isDryRun ? 'Would write' : 'Wrote'} ${countOf(written.length, 'record')}${kept}. In all, they have ${content.join(', ')}.`,
    isDryRun
      ? 'Nothing was written, as this is a dry run.'
      : 'Start politeiad with `--fsck`, start it once more without, and then run `politeia-archive compare`.',
  ];
}
