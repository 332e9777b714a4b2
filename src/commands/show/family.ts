/** An RFP and its submissions. They are verified together, since `show` tells of them together. */
import { selectableTokens, tokensOf } from '../../archive/input/archive-copy.js';
import { readRelative } from '../../archive/verification/relations.js';
import type { Run } from '../../archive/verification/run.js';
import type { ArchiveTables } from '../../tables/read-tables.js';
import { rfpOf, runoffOf, type Runoff } from '../../tables/runoff.js';
import type { Row } from '../../tables/tables.js';

export interface Members {
  /** The proposal that was asked for, and the rest of its family. */
  tokens: [string, ...string[]];
  /** A proposal that is damaged or absent could be a submission too. */
  mayLackSubmissions: boolean;
}

export interface Family extends Pick<Members, 'mayLackSubmissions'> {
  /** Undefined if it is absent or left out. */
  rfp: Row<'proposals'> | undefined;
  runoff: Runoff;
  /** The tokens of the submissions that are not among the runoff's. */
  leftOut: string[];
}

export async function findMembers(
  source: Pick<Run, 'copy' | 'pins'>,
  token: string,
): Promise<Members> {
  const { copy } = source;
  const own = tokensOf(copy).includes(token) ? await readRelative(source, token) : undefined;
  const rfps = [...(own?.isRfp ? [token] : []), ...(own?.linksTo ?? [])];
  const selectable = selectableTokens(copy, false);
  const members: Members = {
    tokens: [token],
    mayLackSubmissions: !own || copy.mayLackProposals || selectable.length < tokensOf(copy).length,
  };
  if (rfps.length === 0) return members;
  for (const other of selectable.filter((each) => each !== token)) {
    const relative = await readRelative(source, other);
    if ([other, ...(relative?.linksTo ?? [])].some((each) => rfps.includes(each)))
      members.tokens.push(other);
    else if (!relative || relative.isDamaged) members.mayLackSubmissions = true;
  }
  return members;
}

/** `rows` are those of the members that are not left out. */
export function familyOf(
  own: Row<'proposals'>,
  rows: readonly Row<'proposals'>[],
  { report, leftOut, linksOf }: ArchiveTables,
  { mayLackSubmissions }: Members,
): Family | undefined {
  const rfp = rfpOf(own);
  if (rfp === null) return undefined;
  const isWhole = !mayLackSubmissions && leftOut.length === 0 && report.ok;
  return {
    rfp: rows.find(({ token }) => token === rfp),
    runoff: runoffOf(rfp, rows, report, isWhole),
    leftOut: leftOut.map(({ token }) => token).filter((token) => linksOf(token).includes(rfp)),
    mayLackSubmissions,
  };
}
