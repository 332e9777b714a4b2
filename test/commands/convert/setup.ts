/** Runs `convert`, and reads its files as the importer and politeiad would. */
import { join } from 'node:path';
import { expect } from 'vitest';
import { convertArchive, type ConvertOptions } from '../../../src/commands/convert/convert.js';
import type { ImportedProposal } from '../../../src/conversion/shapes.js';
import type { CastVoteDetails } from '../../../src/tstore/shapes.js';
import { readJson, scratch } from '../../support/folders.js';

export type File = ImportedProposal & { CastVotes: CastVoteDetails[] | null };

export async function convert(archive: string, options: Partial<ConvertOptions>) {
  const { legacyDir = join(scratch(), 'legacy') } = options;
  const conversion = await convertArchive(archive, { jobs: 1, ...options, legacyDir });
  const read = (token: string): File => readJson(legacyDir, `${token}.json`);
  const warnings = (token?: string): string =>
    conversion.report.findings
      .filter((finding) => finding.code.startsWith('convert.') && finding.token === token)
      .map(({ message }) => message)
      .join('\n');
  return { ...conversion, legacyDir, read, warnings };
}

/** What the importer and politeiad's first start stop or crash on. */
export function expectImportable(read: (token: string) => File, token: string): void {
  const file = read(token);
  const statuses = file.StatusChanges.map(({ status }) => status);
  expect([file.RecordMetadata.status, ...statuses].join()).toMatch(/^(2,2|4,2,4)$/);
  const names = [
    ...file.Files.map(({ name }) => name),
    'proposalmetadata.json',
    'votemetadata.json',
  ];
  const leaves = file.CommentVotes.map((v) =>
    [v.publickey, v.commentid, v.vote, v.timestamp].join(),
  );
  const ids = file.CommentAdds.map(({ commentid }) => commentid);
  for (const list of [names, leaves, ids, (file.CastVotes ?? []).map(({ ticket }) => ticket)]) {
    expect(new Set<unknown>(list).size).toBe(list.length);
  }
  expect(file.CommentVotes.filter(({ commentid }) => !ids.includes(commentid))).toEqual([]);
  if (file.CastVotes) expect(file.VoteDetails).not.toBeNull();
  if (file.VoteDetails) expect(file.AuthDetails?.action).toBe('authorize');
  const parent = file.VoteMetadata?.linkto;
  if (parent) {
    expect(file.VoteDetails?.params).toMatchObject({ type: 2, parent });
    expect(read(parent).VoteMetadata?.linkby).toBeGreaterThan(0);
  }
}

type Scores = Record<string, { up: number; down: number }>;

/** By comment, as tstore replays the votes. */
export function scoresOf({ CommentVotes }: File): Scores {
  const [scores, held] = [{} as Scores, new Map<string, number>()];
  for (const { commentid, userid, vote } of CommentVotes) {
    const before = held.get(`${commentid} ${userid}`) ?? 0;
    const after = before === vote ? 0 : vote;
    held.set(`${commentid} ${userid}`, after);
    const score = (scores[commentid] ??= { up: 0, down: 0 });
    score.up += Number(after === 1) - Number(before === 1);
    score.down += Number(after === -1) - Number(before === -1);
  }
  return standing(scores);
}

/** Without the comments whose likes all cancel out. */
export function standing(scores: Scores = {}): Scores {
  const liked = Object.entries(scores).filter(([, { up, down }]) => up + down > 0);
  return Object.fromEntries(liked.map(([id, { up, down }]) => [id, { up, down }]));
}
