/**
 * The importer blanks signatures, so two equal likes in one second become one leaf, and it stops.
 * Dropping the second would change the score. A run of a voter's likes that ends where it began
 * changes nothing, so the shortest such run that takes one of the two with it is dropped instead.
 */
import type { LikeEntry } from '../../../legacy/model.js';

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
    const twin = keptByLeaf.get(leafOf(like));
    if (twin) {
      const [start, length] = shortestLoop(kept, [kept.length - 1, kept.lastIndexOf(twin)]);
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
 * There always is one. Equal likes leave either the same standing, and then the likes between them
 * are a loop, or else one of them leaves 0, which is where the voter began.
 */
function shortestLoop(likes: readonly Toggle[], twins: number[]): [start: number, length: number] {
  for (let length = 2; length <= likes.length; length++) {
    for (const twin of twins) {
      for (let start = Math.max(0, twin - length + 1); start <= twin; start++) {
        const before = likes[start - 1]?.standing ?? 0;
        if (likes[start + length - 1]?.standing === before) return [start, length];
      }
    }
  }
  throw new Error('the standings do not follow from the likes');
}
