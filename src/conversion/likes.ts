/**
 * If one key sends the same like twice in one second, the two are the same leaf, and a tree takes
 * a leaf only once. Dropping just one would change the score, because a
 * repeated like undoes the first. So the fewest likes are dropped that remove the duplicate and
 * leave the voter's vote as it was.
 */
import type { LikeEntry } from '../legacy/model.js';

export interface Toggle extends Pick<LikeEntry, 'commentId' | 'publicKey' | 'vote' | 'timestamp'> {
  /** The voter's standing on the comment after this like. */
  standing: number;
}

function leafOf({ commentId, publicKey, vote, timestamp }: Toggle): string {
  return `${commentId} ${publicKey} ${vote} ${timestamp}`;
}

/** The likes to leave out, so that no two of the rest are equal and every standing survives. */
export function cancelledLikes<Like extends Toggle>(
  likes: readonly Like[],
  voterOf: (publicKey: string) => string,
): Set<Like> {
  const cancelled = new Set<Like>();
  const keptByVoter = new Map<string, Like[]>();
  const keptByLeaf = new Map<string, Like>();
  for (const like of likes) {
    const voter = `${like.commentId} ${voterOf(like.publicKey)}`;
    const kept = keptByVoter.get(voter) ?? [];
    keptByVoter.set(voter, kept);
    kept.push(like);
    const duplicate = keptByLeaf.get(leafOf(like));
    if (duplicate) {
      const [start, length] = shortestNeutralRun(kept, [
        kept.length - 1,
        kept.lastIndexOf(duplicate),
      ]);
      for (const dropped of kept.splice(start, length)) {
        cancelled.add(dropped);
        if (dropped !== like) keptByLeaf.delete(leafOf(dropped));
      }
    }
    if (!cancelled.has(like)) keptByLeaf.set(leafOf(like), like);
  }
  return cancelled;
}

/**
 * The shortest run of a voter's likes that holds one of the duplicates, and leaves the standing as
 * it found it. Such a run always exists. If both duplicates leave the same standing, it is the
 * likes after the first, up to the second. Otherwise one of them leaves 0, and it is all the likes
 * up to that one.
 */
function shortestNeutralRun(
  likes: readonly Toggle[],
  duplicates: number[],
): [start: number, length: number] {
  for (let length = 2; length <= likes.length; length++) {
    for (const duplicate of duplicates) {
      for (let start = Math.max(0, duplicate - length + 1); start <= duplicate; start++) {
        const before = likes[start - 1]?.standing ?? 0;
        if (likes[start + length - 1]?.standing === before) return [start, length];
      }
    }
  }
  throw new Error('the standings do not follow from the likes');
}
