/** The frame of every command that verifies: guard the report files, run, print, set the exit code. */
import { prettyJson } from '../findings/report.js';
import { countOf, shortToken } from '../findings/text.js';
import { locateArchive } from '../pipeline/input/locate.js';
import { replaceFile } from '../pipeline/output/files.js';
import { refuseInside } from '../pipeline/output/paths.js';
import type { LeftOut } from '../pipeline/verification/selection.js';
import { fixedFile } from '../tstore/stored/output-file.js';
import { EXIT } from './exit.js';
import type { ArchiveArguments } from './options.js';
import { summaryLines, verdictLine, type Results } from './summary.js';
import { paint, printResults } from './terminal.js';

export interface Conclusion {
  results: Results;
  /** What the command did besides verifying. Plain text; it is made safe here. */
  lines?: string[];
  /** Proposals that the command did not write. They make the exit code 1. */
  leftOut?: readonly LeftOut[];
}

const WHY_LEFT_OUT = {
  errors: 'for their errors (--allow-errors writes them, marked)',
  collision: 'because their v2 tokens collide',
  unavailable: 'because this clone lacks their files',
};
const NAMED = 20;

/** `args.archive` is set by the commands that read an archive. */
export async function conclude(
  args: ArchiveArguments & { archive?: string },
  run: () => Promise<Conclusion>,
): Promise<void> {
  if (args.archive !== undefined) refuseInside(locateArchive(args.archive).extent, args.report);
  const { results, lines = [], leftOut = [] } = await run();

  const done = [...lines, ...leftOutLines(leftOut)].map((line) => paint(line));
  printResults([...summaryLines(results, args.quiet === true), ...done, verdictLine(results)]);
  if (args.report !== undefined) await replaceFile(args.report, fixedFile('', prettyJson(results)));
  process.exitCode ??= results.ok && leftOut.length === 0 ? EXIT.ok : EXIT.errors;
}

function leftOutLines(leftOut: readonly LeftOut[]): string[] {
  return Object.entries(WHY_LEFT_OUT).flatMap(([reason, why]) => {
    const tokens = leftOut
      .filter((entry) => entry.reason === reason)
      .map(({ token }) => shortToken(token));
    const names = tokens.slice(0, NAMED).join(', ') + (tokens.length > NAMED ? ', …' : '');
    return tokens.length > 0
      ? `Left out ${countOf(tokens.length, 'proposal')} ${why}: ${names}`
      : [];
  });
}
