import { homedir } from 'node:os';
import type { CommandModule, InferredOptionTypes } from 'yargs';
import { countOf, formatCount, shortToken } from '../../findings/text.js';
import type { Conversion } from '../../commands/convert/convert.js';
import type { Provenance } from '../../commands/convert/converter.js';
import {
  ARCHIVE,
  ARCHIVE_OPTIONS,
  CONTENT_OPTIONS,
  FLAG,
  VALUE,
  verifyOptionsOf,
} from '../options.js';

const OPTIONS = {
  legacydir: { ...VALUE, default: './legacy-politeia-data', describe: 'The folder to write' },
  overwrite: { ...FLAG, describe: 'Replace the files that are there already' },
  ...CONTENT_OPTIONS,
  ...ARCHIVE_OPTIONS,
} as const;

type Arguments = InferredOptionTypes<typeof OPTIONS> & { archive: string };

const NAMED = 10;

export const convertCommand: CommandModule<object, Arguments> = {
  command: 'convert <archive>',
  describe: 'Verify, and write what legacypoliteia import reads',
  builder: (yargs) => yargs.positional('archive', ARCHIVE).options(OPTIONS),
  async handler(args) {
    const { conclude } = await import('../conclude.js');
    const { convertArchive } = await import('../../commands/convert/convert.js');
    await conclude(args, async () => {
      const { overwrite, includeCensored, allowErrors } = args;
      // No shell expands --legacydir=~/data, but the Go tool does.
      const legacyDir = args.legacydir.replace(/^~(?=$|[/\\])/, () => homedir());
      const conversion = await convertArchive(args.archive, {
        ...verifyOptionsOf(args),
        legacyDir,
        overwrite,
        includeCensored,
        allowErrors,
      });
      // What follows would not be true of files that another run wrote.
      const describesFiles = conversion.differing.length === 0;
      const lines = [
        ...describeFiles(conversion, legacyDir),
        ...(describesFiles ? describeProvenance(conversion.provenance) : []),
      ];
      return { results: conversion.report, lines, leftOut: conversion.leftOut };
    });
  },
};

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
      `The user ids of ${formatCount(derivedUserIds)} of ${countOf(userKeys, 'key')} are derived from the keys, and are not Politeia's.`,
    );
  }
  if (lines.length > 0) lines.push('lookup collects tickets and user ids for --evidence.');
  return lines;
}
