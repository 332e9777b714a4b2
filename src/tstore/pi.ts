/** A legacy proposal as tstore's `pi` clients expect it. `convert` writes this, and `serve` sends it. */
import { goJson } from '../io/go-json.js';
import { METADATA_FILE } from '../legacy/layout.js';
import { v2File } from './record.js';
import type { File } from './shapes.js';
import { v2Token } from './token.js';

/** tstore reads a file of this name as the record's links, whoever wrote it. */
export const VOTE_METADATA_FILE = 'votemetadata.json';

export interface PiMetadata {
  name: string;
  amount: 0;
  startdate: 0;
  enddate: 0;
  domain: '';
}

export interface VoteMetadata {
  linkby?: number | undefined;
  linkto?: string | undefined;
}

export interface Linked {
  linkBy?: number | undefined;
  linkTo?: string | undefined;
  /** Undefined if the proposal had no vote. */
  isRunoff: boolean | undefined;
  isAbandoned: boolean;
}

/** The old server asked for no budget, dates or domain. */
export function piMetadata(name: string): PiMetadata {
  return { name, amount: 0, startdate: 0, enddate: 0, domain: '' };
}

/** Null for a proposal with no links. `linkto` is the legacy token. */
export function voteMetadata(proposal: Linked): VoteMetadata | null {
  const linkby = proposal.linkBy || undefined;
  const linkto = obstacleToLink(proposal) ? undefined : proposal.linkTo || undefined;
  return linkby || linkto ? { linkby, linkto } : null;
}

/** Why a submission's link must be dropped. The importer puts every linked proposal into the runoff. */
export function obstacleToLink({ isRunoff, isAbandoned, linkBy }: Linked): string | undefined {
  if (isRunoff === undefined) return 'the importer crashes on a submission that had no vote';
  if (!isRunoff) return 'its vote was no part of the runoff';
  if (isAbandoned) return 'politeiad would let an abandoned submission win the runoff';
  return linkBy ? 'the importer cannot link a proposal that is an RFP itself' : undefined;
}

/** The author's files. One whose name clashes with a file of `metadataFiles` is renamed. */
export function attachments<T extends { name: string }>(
  files: readonly T[],
): { file: T; name: string }[] {
  const kept = files.filter(({ name }) => name !== METADATA_FILE);
  return kept.map((file) => {
    let { name } = file;
    if (name === VOTE_METADATA_FILE) {
      while (kept.some((other) => other.name === name)) name = `legacy-${name}`;
    }
    return { file, name };
  });
}

/** The two metadata files as the importer writes them: with the old token, and linking by the new one. */
export function metadataFiles(
  legacytoken: string,
  proposal: PiMetadata,
  vote: VoteMetadata | null,
): File[] {
  const fileOf = (name: string, value: object): File =>
    v2File({ name, bytes: Buffer.from(goJson(value)) });
  const links = vote && { ...vote, linkto: vote.linkto && v2Token(vote.linkto) };
  return [
    fileOf(METADATA_FILE, { ...proposal, legacytoken }),
    ...(links ? [fileOf(VOTE_METADATA_FILE, links)] : []),
  ];
}

/**
 * The parent id if it is no number, or else ''. Such text was signed together with the comment, so
 * it is shown before the comment.
 */
export function textInParentId(parentId: string): string {
  return /^(?:0|[1-9]\d{0,9})$/.test(parentId) ? '' : parentId;
}
