/** The `comments` plugin. `ServedProposal.comments` has already removed any censored text. */
import { compareText } from '../../../findings/text.js';
import { uint32 } from '../../../io/shape.js';
import { commentsBundle } from '../../../migrated/renewal/bundles.js';
import type { ReadComment } from '../../../tstore/read-shapes.js';
import { commentForPi } from '../for-pi.js';
import {
  ERROR,
  field,
  pageOf,
  readRequest,
  Refusal,
  request,
  TIMESTAMPS_PAGE,
} from '../protocol.js';
import type { Plugin, PluginRequest } from './plugin.js';

const COMMENT_NOT_FOUND = 6;
const VOTES_PAGE = 2500;

const idsRequest = request({ commentids: field.list(uint32), includevotes: field.flag });
const versionRequest = request({ commentid: field.number, version: field.number });
const votesRequest = request({ userid: field.text, page: field.number });

function storedComments({ catalog, token }: PluginRequest, ids?: number[]): ReadComment[] {
  const wanted = ids && new Set(ids);
  const comments = catalog.get(token).comments();
  return comments
    .filter(({ commentid }) => wanted?.has(commentid) ?? true)
    .sort((a, b) => a.commentid - b.commentid);
}

/** Comments as the client should see them. Timestamps use `storedComments`, which were hashed. */
function commentsForClient(read: PluginRequest, ids?: number[]): ReadComment[] {
  const comments = storedComments(read, ids);
  return read.forPoliteiawww ? comments.map(commentForPi) : comments;
}

export const commentsPlugin = {
  settings: {
    commentlengthmax: 8000,
    votechangesmax: 5,
    allowextradata: false,
    votespagesize: VOTES_PAGE,
    countpagesize: 10,
    timestampspagesize: TIMESTAMPS_PAGE,
    allowedits: false,
    editperiod: 300,
  },
  commands: {
    get(read) {
      const found = commentsForClient(read, readRequest(idsRequest, read.payload).commentids);
      return { comments: new Map(found.map((comment) => [comment.commentid, comment])) };
    },
    getall: (read) => ({ comments: commentsForClient(read) }),
    count: (read) => ({ count: storedComments(read).length }),
    getversion(read) {
      const { commentid, version } = readRequest(versionRequest, read.payload);
      const [comment] = commentsForClient(read, [commentid]);
      if (comment && !comment.deleted && comment.version === version) return { comment };
      const cause = comment?.deleted ? 'it is deleted' : comment && `it has no version ${version}`;
      throw new Refusal(COMMENT_NOT_FOUND, cause, 'comments');
    },
    votes({ catalog, token, payload }) {
      const { userid, page } = readRequest(votesRequest, payload);
      const votes = catalog
        .get(token)
        .commentVotes()
        .filter((vote) => userid === '' || vote.userid === userid)
        .sort((a, b) => a.commentid - b.commentid || compareText(a.userid, b.userid));
      return {
        votes: pageOf(votes, page || 1, VOTES_PAGE).sort((a, b) => b.timestamp - a.timestamp),
      };
    },
    timestamps(read) {
      const { commentids, includevotes } = readRequest(idsRequest, read.payload);
      const ids = new Set(commentids);
      if (ids.size > TIMESTAMPS_PAGE)
        throw new Refusal(ERROR.pageSize, `at most ${TIMESTAMPS_PAGE} comments`);
      const proposal = read.catalog.get(read.token);
      const votes = includevotes
        ? proposal.commentVotes().filter(({ commentid }) => ids.has(commentid))
        : [];
      return commentsBundle(
        storedComments(read, commentids),
        votes,
        read.catalog.stampOf(proposal),
      );
    },
  },
} satisfies Plugin;
