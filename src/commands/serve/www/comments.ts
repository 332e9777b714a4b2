/** politeiawww's `/comments/v1` routes. */
import { uint32 } from '../../../io/shape.js';
import { commentsPlugin } from '../plugins/comments.js';
import { ERROR, field, readRequest, Refusal, request } from '../protocol.js';
import { perToken, pluginRequestOf, refuseOverPage, type Api } from './api.js';

const { settings, commands } = commentsPlugin;
const { commentlengthmax: lengthmax, ...policy } = settings;
const timestampsRequest = request({ token: field.text, commentids: field.list(uint32) });

export const commentsApi: Api = {
  codes: { payload: 1, token: 6, recordNotFound: 7, recordLocked: 8, pageSize: 9 },
  writes: ['new', 'edit', 'vote', 'del'],
  reads: {
    policy: () => ({ lengthmax, ...policy }),
    count: (site, body) => ({
      counts: perToken(site, body, settings.countpagesize, (read) => commands.count(read).count),
    }),
    comments(site, body) {
      const read = pluginRequestOf(site, body);
      const proposal = site.catalog.get(read.token);
      const comments = commands.getall(read).comments.map((comment) => ({
        ...comment,
        username: site.users.nameOfCommenter(proposal, comment),
        reason: comment.reason || undefined,
      }));
      return { comments };
    },
    votes(site, body) {
      const { votes } = commands.votes(pluginRequestOf(site, body));
      return { votes: votes.map((vote) => ({ ...vote, username: site.users.nameOf(vote) })) };
    },
    timestamps(site, body) {
      const { token, commentids } = readRequest(timestampsRequest, body);
      if (commentids.length === 0) return { comments: {} };
      refuseOverPage(commentids, settings.timestampspagesize);
      if (!site.catalog.find(token)) throw new Refusal(ERROR.recordNotFound);
      return commands.timestamps({ ...site, token, payload: JSON.stringify({ commentids }) });
    },
  },
};
