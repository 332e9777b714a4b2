/** A record's comments and their scores on the server, against the migration's. */
import * as z from 'zod';
import { textInParentId } from '../../tstore/pi.js';
import { commentShape, goList } from '../../tstore/read-shapes.js';
import { byId, compareItem, reportExtra, signedFields, type Comparison } from './comparison.js';

const commentsReply = z.object({ comments: goList(commentShape) });

/** Gives the ids of the users whom the server's comments name. */
export async function compareComments(comparison: Comparison): Promise<string[]> {
  const { politeiad, token, proposal, whole } = comparison;
  const { comments } = await politeiad.read(token, 'comments', 'getall', commentsReply);
  const unmatched = byId(
    comparison,
    'the list of comments',
    comments,
    ({ commentid }) => commentid,
  );
  const deletions = new Map(whole.CommentDels.map((del) => [del.commentid, del]));
  whole.CommentAdds.forEach((add, i) => {
    const [del, { up, down }] = [
      deletions.get(add.commentid),
      proposal.comments[i] ?? { up: 0, down: 0 },
    ];
    const { publickey, timestamp, parentid, userid } = del ?? add;
    const ours = {
      publickey,
      timestamp,
      parentid,
      // The Go tool loses the author of a censored comment.
      userid: del && comparison.isByGoTool ? undefined : userid,
      ...signedFields(comparison, del ?? add),
      ...(del
        ? { deleted: true, reason: del.reason, comment: '' }
        : {
            deleted: false,
            comment: add.comment,

            upvotes: up,
            downvotes: down,
          }),
    };
    const theirs = unmatched.get(add.commentid);
    unmatched.delete(add.commentid);
    // `serve` keeps apart the text that was signed as a parent id.
    const comment = textInParentId(theirs?.legacyparentid ?? '') + theirs?.comment;
    compareItem(
      comparison,
      `comment ${add.commentid}`,
      ours,
      theirs && { deleted: false, reason: '', ...theirs, comment },
    );
  });
  reportExtra(comparison, unmatched.size, 'comment');
  return comments.map(({ userid }) => userid);
}
