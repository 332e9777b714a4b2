/**
 * The gate for censored text. An output gets a proposal only after it has passed here, so no output
 * can forget. Doubt keeps text private: damage may make this file withhold more, and never less.
 */
import { journalAt } from '../legacy/layout.js';
import type { ArchiveFile } from '../legacy/model.js';
import type { VerifiedProposal } from './verified-proposal.js';

/** Gives the proposal without the censored text, unless the user asked for that. */
export function withholdCensoredText(
  proposal: VerifiedProposal,
  includeCensored: boolean,
): VerifiedProposal {
  const censorOf = censorsBySignature(proposal.comments);
  const comments = proposal.comments.map((comment) => ({
    ...comment,
    censor: comment.censor ?? censorOf(comment.signature),
  }));
  return includeCensored ? { ...proposal, comments } : withheld({ ...proposal, comments });
}

/** A censor hides the signed comment wherever it stands, since anybody can copy it under a new id. */
export function censorsBySignature<Censor>(
  comments: readonly { signature: string; censor?: Censor | undefined }[],
): (signature: string) => Censor | undefined {
  const censored = comments.filter(({ censor }) => censor);
  const censors = new Map(
    censored.map(({ signature, censor }) => [signature.toLowerCase(), censor]),
  );
  return (signature) => censors.get(signature.toLowerCase());
}

/** Whether an error at this path could hide a censor: it is a comments journal, or could hold one. */
export function couldHideCensor(path = ''): boolean {
  return (
    journalAt(path) === 'comments' ||
    /^(?:journals\/)?[0-9a-f]{64}(?:\/\d+(?:\/plugins(?:\/[^/]+)?)?)?$/.test(path)
  );
}

function withheld(proposal: VerifiedProposal): VerifiedProposal {
  const { mayBeCensored, mayLackCensors, versions, comments, censors, journals } = proposal;
  // A comment's signature also fits a censor whose reason is the comment's text.
  const signatures = new Set(comments.map(({ signature }) => signature.toLowerCase()));
  const safe = (censor: (typeof censors)[number]): typeof censor =>
    signatures.has(censor.signature.toLowerCase()) ? { ...censor, reason: '' } : censor;
  return {
    ...proposal,
    versions: versions.map((version) => ({
      ...version,
      comments: withoutText(version.comments),
      // Today's Politeia deletes a record's files when it censors the record.
      payload: mayBeCensored ? [] : version.payload,
    })),
    comments: comments.map(({ censor, ...comment }) => {
      if (!censor && !mayLackCensors) return comment;
      // The parent id is signed in one run with the text, so it can hold the text's first words.
      const parentId = String(comment.parent);
      return { ...comment, censor: censor && safe(censor), text: '', parentId, isWithheld: true };
    }),
    censors: censors.map(safe),
    journals: {
      ...journals,
      comments: { ...journals.comments, file: withoutText(journals.comments.file) },
    },
    files: [],
    gitObjects: { objects: new Map(), sizes: new Map() },
  };
}

interface StoredComment {
  signature: string;
  deleted?: boolean | undefined;
}

/** The gate for comments that are read from a migrated folder's v2 files. */
export function withholdStoredComments<Comment extends StoredComment>(
  comments: readonly Comment[],
  censorOf: (signature: string) => unknown,
  mayLackCensors: boolean,
): Comment[] {
  return comments.map((comment) => {
    const isCopy = censorOf(comment.signature) !== undefined;
    if (!comment.deleted && !isCopy && !mayLackCensors) return comment;
    return {
      ...comment,
      comment: '',
      legacyparentid: undefined,
      ...(isCopy && comment.deleted && { reason: '' }),
    };
  });
}

/**
 * What a migrated folder withholds from its v2 files. Its formats fix this narrower rule, because
 * `check` must make the same bytes for ever. So nothing is given out of a folder but through the gate.
 */
export function withheldAsStored(
  proposal: VerifiedProposal,
  isCensored: boolean,
): VerifiedProposal {
  return {
    ...proposal,
    versions: proposal.versions.map((each) => (isCensored ? { ...each, payload: [] } : each)),
    comments: proposal.comments.map((each) => (each.censor ? { ...each, text: '' } : each)),
  };
}

/** Keeps a journal's lines where they are, for counting, and none of their text. */
function withoutText(journal: ArchiveFile | undefined): ArchiveFile | undefined {
  const blot = (byte: number): number => (byte <= 0x20 ? byte : 0x2a);
  return journal && { ...journal, bytes: Uint8Array.from(journal.bytes).map(blot) };
}
