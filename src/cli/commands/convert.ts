import { homedir } from 'node:os';
import type { Conversion } from '../../commands/convert/convert.js';
import type { Provenance } from '../../conversion/converter.js';
import { countOf, formatCount, shortToken } from '../../findings/text.js';
import { command, type Arguments } from '../command.js';
import type { CommandResult } from '../conclude.js';
import { FLAG, LASTING_OPTIONS, libraryOptions, outFolder, PUBLIC_OPTIONS } from '../options.js';

const OPTIONS = {
  // --legacydir is what the Go tools call it.
  out: { ...outFolder('./legacy-politeia-data'), alias: 'legacydir' },
  overwrite: { ...FLAG, describe: 'Replace the files that are there already' },
  ...LASTING_OPTIONS,
  ...PUBLIC_OPTIONS,
} as const;

const NAMED = 10;

export const convertCommand = command(
  {
    name: 'convert',
    positionals: ['archive'],
    describe: 'Verify, and write what legacypoliteia import reads',
    examples: [
      {
        describe: "Write the importer's files, with the user ids that lookup collected",
        line: 'convert mainnet --evidence evidence --out legacy-data',
      },
    ],
    options: OPTIONS,
  },
  async (args) => {
    const { conclude } = await import('../conclude.js');
    // No manifest covers this command's folder, so a report file may lie inside it.
    await conclude({ ...args, out: undefined }, () => convert(args));
  },
);

async function convert({
  archive,
  out,
  overwrite,
  ...args
}: Arguments<'archive', typeof OPTIONS>): Promise<CommandResult> {
  const { convertArchive } = await import('../../commands/convert/convert.js');
  // No shell expands the ~ in --legacydir=~/data. The Go tool does, so its users expect it.
  const legacyDir = out.replace(/^~(?=$|[/\\])/, () => homedir());
  const done = await convertArchive(archive, { ...libraryOptions(args), legacyDir, overwrite });
  // This run cannot say where the addresses and user ids in another run's files came from.
  const provenance = done.differing.length === 0 ? describeProvenance(done.provenance) : [];
  const lines = [...describeFiles(done, legacyDir), ...provenance];
  return { results: done.report, lines, leftOut: done.leftOut };
}

function describeFiles(conversion: Conversion, folder: string): string[] {
  const { written, unchanged, differing, refused, stale } = conversion;
  const kept =
    unchanged.length > 0 ? `; ${countOf(unchanged.length, 'was', 'were')} there already` : '';
  const listed = (tokens: string[], text: (count: string) => string): string[] => {
    const names = tokens.slice(0, NAMED).map(shortToken).join(', ');
    const line = `${text(countOf(tokens.length, 'proposal'))}: ${names}`;
    return tokens.length > 0 ? [line + (tokens.length > NAMED ? ', …' : '')] : [];
  };
  return [
    `Wrote ${countOf(written.length, 'proposal')} to ${folder}${kept}.`,
    ...listed(differing, (n) => `Kept other, earlier files for ${n} (--overwrite replaces them)`),
    ...listed(refused, (n) => `Left out ${n} that the importer cannot take`),
    ...listed(stale, (n) => `The importer will still read earlier files for ${n} left out here`),
  ];
}

function describeProvenance(provenance: Provenance): string[] {
  const { votes, recoveredAddresses, userKeys, derivedUserIds } = provenance;
  const lines = [];
  if (recoveredAddresses > 0) {
    lines.push(
      `The addresses of ${formatCount(recoveredAddresses)} of ${countOf(votes, 'vote')} are recovered from their signatures, and not verified against their tickets.`,
    );
  }
  if (derivedUserIds > 0) {
    lines.push(
      `The user ids of ${formatCount(derivedUserIds)} of ${countOf(userKeys, 'key')} are derived from the keys or usernames, and are not Politeia's.`,
      'After an import with them, politeiawww answers 500 for every record of such a user. Convert again with their real ids, or use serve instead of politeiawww.',
    );
  }
  if (lines.length > 0) lines.push('lookup collects tickets and user ids for --evidence.');
  return lines;
}
