/** The paths in a migrated folder. docs/reference/formats.md describes each. */
import { v2Token } from '../../tstore/token.js';

export const MANIFEST = 'manifest.json';
export const REPORT = 'report.json';
/** What belongs to no proposal: the commits, the anchors and their audit trail. */
export const ARCHIVE_FOLDER = 'archive';
export const HISTORY = `${ARCHIVE_FOLDER}/history.jsonl`;
/** The transactions and users that were looked up, in the format of `lookup`. */
export const EVIDENCE_FOLDER = 'evidence';
const PROPOSAL_FOLDER = /^[0-9a-f]{16}$/;

export type ProposalPart =
  | `v${number}`
  | `v${number}-timestamps`
  | 'comments'
  | 'comment-votes'
  | 'votes'
  | 'journals'
  | 'signers'
  | 'originals';

/** Takes the legacy token or the v2 token. */
export function proposalPath(token: string, part: ProposalPart): string {
  return `${v2Token(token)}/${v2Token(token)}-${part}.json`;
}

/** `folder` is a proposal's, or ARCHIVE_FOLDER. */
export function originalsPath(folder: string): string {
  return folder === ARCHIVE_FOLDER ? `${folder}/originals.json` : proposalPath(folder, 'originals');
}

/** A blob is named by its content, so that no name from an archive ever becomes a path. */
export function blobPath(folder: string, blobId: string): string {
  return `${folder}/blobs/${blobId}`;
}

const PART = String.raw`v\d+(?:-timestamps)?|comments|comment-votes|votes|journals|signers|originals`;
const WRITTEN = new RegExp(
  String.raw`^(?:manifest\.json|report\.json|archive/(?:history\.jsonl|originals\.json)` +
    String.raw`|evidence/(?:evidence\.json|users\.json|blocks\.txt|headers/\d{9}\.bin|transactions/[0-9a-f]{2}\.txt)` +
    String.raw`|([0-9a-f]{16})/\1-(?:${PART})\.json|(?:[0-9a-f]{16}|archive)/blobs/[0-9a-f]{40})$`,
);

export function isMigrationPath(path: string): boolean {
  return WRITTEN.test(path);
}

export function isMigrationEntry(name: string): boolean {
  return (
    [MANIFEST, REPORT, ARCHIVE_FOLDER, EVIDENCE_FOLDER].includes(name) || PROPOSAL_FOLDER.test(name)
  );
}
