/** Where each comment is on the site. Every link to a comment is made here. */
import type { Row } from '../../../tables/tables.js';
import { pageOf } from './paths.js';

export interface LinkedComment extends Row<'comments'> {
  /** Its element's id on the proposal's page. */
  fragment: string;
  /** Relative to the site's folder. */
  href: string;
}

/** The old server could give out an id twice. Replies go to the first comment that has it. */
export function fragmentOfComment(id: number, occurrence = 1): string {
  return occurrence === 1 ? `comment-${id}` : `comment-${id}_${occurrence}`;
}

/** Takes all of a proposal's comments, in the journal's order. */
export function withLinks(comments: readonly Row<'comments'>[]): LinkedComment[] {
  const occurrences = new Map<number, number>();
  return comments.map((comment) => {
    const occurrence = (occurrences.get(comment.comment_id) ?? 0) + 1;
    occurrences.set(comment.comment_id, occurrence);
    const fragment = fragmentOfComment(comment.comment_id, occurrence);
    return { ...comment, fragment, href: `${pageOf(comment.token)}#${fragment}` };
  });
}
