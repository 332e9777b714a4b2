/** Comment threads, with likes replayed as the toggles that they were. */
import type { CensorEntry, CommentEntry, LikeEntry } from '../legacy/model.js';
import { resolveParent } from '../legacy/proposal.js';

export interface Threaded<Extra> {
  /** The parent's id. It is 0 at the top level, and where `parentId` names no earlier comment. */
  parent: number;
  /** 0 at the top level. */
  depth: number;
  up: number;
  down: number;
  censor?: (CensorEntry & Extra) | undefined;
  /** `privacy.ts` has removed its text, because it is censored or may be. */
  isWithheld?: boolean;
}

export interface Thread<Extra> {
  /** In the journal's order, so a parent precedes its replies. */
  comments: (CommentEntry & Extra & Threaded<Extra>)[];
  /** Every like. `standing` is the voter's resulting vote on the comment: 0 if it was undone. */
  likes: (LikeEntry & Extra & { standing: -1 | 0 | 1 })[];
  censors: (CensorEntry & Extra)[];
}

/**
 * `voterOf` gives the user who holds a key: a like by one of their keys undoes one by another.
 * Where two comments have one id, likes and replies go to the first, and a censor applies to both.
 */
export function replayThread<Extra>(
  entries: readonly ((CommentEntry | LikeEntry | CensorEntry) & Extra)[],
  voterOf: (publicKey: string) => string,
): Thread<Extra> {
  const thread: Thread<Extra> = { comments: [], likes: [], censors: [] };
  const byId = new Map<number, Thread<Extra>['comments'][number]>();
  const standings = new Map<string, -1 | 0 | 1>();

  for (const entry of entries) {
    const comment = byId.get(entry.commentId);
    if (entry.kind === 'comment') {
      const parent = resolveParent(entry.parentId, byId) ?? 0;
      const depth = parent === 0 ? 0 : (byId.get(parent)?.depth ?? 0) + 1;
      const threaded = { ...entry, parent, depth, up: 0, down: 0 };
      thread.comments.push(threaded);
      if (!comment) byId.set(entry.commentId, threaded);
    } else if (entry.kind === 'censor') {
      thread.censors.push(entry);
    } else {
      const key = `${entry.commentId} ${voterOf(entry.publicKey)}`;
      const before = standings.get(key) ?? 0;
      const standing = before === entry.vote ? 0 : entry.vote;
      standings.set(key, standing);
      thread.likes.push({ ...entry, standing });
      if (!comment) continue;
      comment.up += Number(standing === 1) - Number(before === 1);
      comment.down += Number(standing === -1) - Number(before === -1);
    }
  }

  const firstCensors = new Map(thread.censors.toReversed().map((c) => [c.commentId, c]));
  for (const comment of thread.comments) comment.censor = firstCensors.get(comment.commentId);
  return thread;
}
