/** The signed entries of a single file, put through the checks that an archive's get. */
import { checkSignature } from '../../checks/context.js';
import {
  checkDiscussionEntry,
  checkParent,
  type SignedDiscussionEntry,
} from '../../checks/discussion.js';
import { meaningOf } from '../../checks/reuse.js';
import type { CheckName, Verdicts } from '../../findings/checks.js';
import { quote } from '../../findings/text.js';
import type { Signed } from '../../legacy/model.js';
import type { ReadComment } from '../../tstore/read-shapes.js';
import type { ProposalContext } from './file-context.js';
import { noteRead } from './unread.js';

/** The old server's tokens are longer, and its users signed other texts than tstore's do. */
export function isLegacyToken(token: string): boolean {
  return token.length === 64;
}

/** Records a checked entry as read, and a verified signature so that its reuse can be found. */
export function noteSignatureUse(
  context: ProposalContext,
  check: CheckName,
  { signature, receipt }: { signature: string; receipt?: string },
  verdicts: Verdicts,
  meaning = `the ${check}`,
): void {
  const { ledger, place, signatureUses } = context;
  noteRead(context, signature, verdicts.receipt && receipt);
  if (verdicts.signature !== 'verified') return;
  const overturn = (): void => {
    ledger.overturn(check, 'verified');
    if (verdicts.receipt) ledger.overturn('receipt', verdicts.receipt);
  };
  signatureUses.push({ ledger, place, signature, meaning, overturn });
}

/** Checks no receipt: these entries have none, or one that covers more than the signature. */
export function checkUserSignature(
  context: ProposalContext,
  check: 'author' | 'statusChange' | 'voteStart',
  subject: string,
  entry: Signed & { token?: string },
  messages: string[],
): void {
  const claim = { check, code: `${check}.signature`, subject, entry, messages } as const;
  const signature = checkSignature(context, { ...claim, ...context.place });
  noteSignatureUse(context, check, entry, { signature });
}

/** `commentIds` are those in the file. Without them, any lower id may be a comment's parent. */
export function checkEntry(
  context: ProposalContext,
  entry: SignedDiscussionEntry,
  commentIds?: ReadonlySet<number>,
  messages?: string[],
): void {
  const verdicts = checkDiscussionEntry(context, entry, context.place, messages);
  noteSignatureUse(context, entry.kind, entry, verdicts, meaningOf(entry));
  if (entry.kind === 'censor') noteRead(context, entry.reason);
  if (entry.kind !== 'comment') return;
  noteRead(context, entry.text);
  const has = (id: number): boolean =>
    id > 0 && id < entry.commentId && (commentIds?.has(id) ?? true);
  checkParent(context, entry, { has }, context.place);
}

/** A comment in tstore's shape: tstore's own, or one from `migrate`. */
export function checkV2Comment(
  context: ProposalContext,
  comment: ReadComment,
  commentIds?: ReadonlySet<number>,
): void {
  const { commentid: commentId, publickey: publicKey, comment: text, reason = '' } = comment;
  // migrate puts an orphan at the top level, and keeps the parent that was signed beside it.
  const parentId = (comment.parentid === 0 && comment.legacyparentid) || String(comment.parentid);
  const entry: SignedDiscussionEntry = comment.deleted
    ? { ...comment, kind: 'censor', commentId, publicKey, reason }
    : { ...comment, kind: 'comment', commentId, publicKey, parentId, text };
  const messages = isLegacyToken(comment.token) ? undefined : [tstoreText(comment)];
  checkEntry(context, entry, commentIds, messages);
  checkExtraData(context, comment);
  // A deleted comment carries its censor's signature, which does not cover the text.
  if (comment.deleted && text !== '') context.ledger.unverifiable('comment', 'notInBundle');
}

function tstoreText({ state, token, parentid, commentid, ...comment }: ReadComment): string {
  const { reason = '', extradata = '', extradatahint = '' } = comment;
  if (comment.deleted) return `${state}${token}${commentid}${reason}`;
  const editedId = comment.version > 1 ? commentid : '';
  return `${state}${token}${parentid}${editedId}${comment.comment}${extradata}${extradatahint}`;
}

/** The only extra data that Politeia accepts: the title of an author's update. */
const UPDATE_HINT = 'proposalupdate';
const UPDATE_TITLE = /^\{\s*"title"\s*:\s*"(?:[^"\\]|\\.){0,1000}"\s*\}$/;

/** tstore signs the extra data right after the text, so a forger can move the text's end there. */
function checkExtraData({ ledger, place }: ProposalContext, comment: ReadComment): void {
  const { token, commentid, deleted, extradata = '', extradatahint = '' } = comment;
  if (extradata + extradatahint === '') return;
  const isSigned = !isLegacyToken(token) && !deleted;
  if (isSigned && extradatahint === UPDATE_HINT && UPDATE_TITLE.test(extradata)) return;
  const doubt = isSigned ? 'may be the end of its text' : 'its signature does not cover';
  const message = `comment ${commentid} has the extra data ${quote(extradata + extradatahint)}, which ${doubt}`;
  ledger.report('comment.extraData', place, message);
}
