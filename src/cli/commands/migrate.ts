import type { CommandModule, InferredOptionTypes } from 'yargs';
import { countOf, shortToken } from '../../findings/text.js';
import type { Migration } from '../../commands/migrate/migrate.js';
import {
  ARCHIVE,
  ARCHIVE_OPTIONS,
  CONTENT_OPTIONS,
  FLAG,
  VALUE,
  verifyOptionsOf,
} from '../options.js';

const OPTIONS = {
  out: { ...VALUE, default: 'output', describe: 'The folder to write' },
  identity: { ...VALUE, describe: "politeiad's identity.json, to sign the censorship records" },
  overwrite: { ...FLAG, describe: 'Redo or remove what an earlier run left there' },
  ...CONTENT_OPTIONS,
  ...ARCHIVE_OPTIONS,
} as const;

type Arguments = InferredOptionTypes<typeof OPTIONS> & { archive: string };

export const migrateCommand: CommandModule<object, Arguments> = {
  command: 'migrate <archive>',
  describe: 'Verify, and write v2 records and timestamps',
  builder: (yargs) => yargs.positional('archive', ARCHIVE).options(OPTIONS),
  async handler(args) {
    const { conclude } = await import('../conclude.js');
    const { migrateArchive } = await import('../../commands/migrate/migrate.js');
    await conclude(args, async () => {
      const { out, identity, includeCensored, allowErrors, overwrite } = args;
      const options = {
        ...verifyOptionsOf(args),
        out,
        identity,
        includeCensored,
        allowErrors,
        overwrite,
      };
      const migration = await migrateArchive(args.archive, options);
      return {
        results: migration.report,
        lines: describe(migration, out),
        leftOut: migration.leftOut,
      };
    });
  },
};

function describe({ written, unchanged, resumed, blockedBy }: Migration, out: string): string[] {
  if (blockedBy.length > 0) {
    const names = blockedBy.map(shortToken).join(', ');
    return [
      `Nothing was written: ${out} holds an earlier migration of ${names}, which this run would remove. Name another folder, or pass --overwrite.`,
    ];
  }
  const kept =
    unchanged.length > 0 ? `; ${countOf(unchanged.length, 'was', 'were')} there already` : '';
  const lines = [`Wrote ${countOf(written.length, 'proposal')} to ${out}${kept}.`];
  if (resumed.length > 0) {
    const ballots = countOf(resumed.length, 'unchanged ballot');
    lines.push(
      `The signatures of ${ballots} were verified by an earlier run, not by this one; check and --overwrite verify them again.`,
    );
  }
  return lines;
}
