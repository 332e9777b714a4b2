import type { Migration } from '../../commands/migrate/migrate.js';
import { countOf, shortToken } from '../../findings/text.js';
import { verifyingCommand } from '../command.js';
import { FLAG, LASTING_OPTIONS, libraryOptions, outFolder, PATH } from '../options.js';

const OPTIONS = {
  out: outFolder('output'),
  identity: { ...PATH, describe: "politeiad's identity.json, to sign the censorship records" },
  overwrite: { ...FLAG, describe: 'Redo or remove what an earlier run left there' },
  ...LASTING_OPTIONS,
} as const;

export const migrateCommand = verifyingCommand(
  {
    name: 'migrate',
    positionals: ['archive'],
    describe: 'Verify, and write v2 records and timestamps',
    examples: [
      { describe: 'Migrate every proposal into ./output', line: 'migrate mainnet' },
      {
        describe: 'Carry along the tickets and user ids that lookup collected',
        line: 'migrate mainnet --evidence evidence --out migrated',
      },
    ],
    options: OPTIONS,
  },
  async ({ archive, out, identity, overwrite, ...args }) => {
    const { migrateArchive } = await import('../../commands/migrate/migrate.js');
    const done = await migrateArchive(archive, {
      ...libraryOptions(args),
      out,
      identity,
      overwrite,
    });
    return { results: done.report, lines: describe(done, out), leftOut: done.leftOut };
  },
);

function describe(
  { written, unchanged, resumed, blockedBy, doNotPublish }: Migration,
  out: string,
): string[] {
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
  return doNotPublish ? [...lines, doNotPublish] : lines;
}
