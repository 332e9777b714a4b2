/** politeiawww's `/ticketvote/v1` routes. */
import {
  inventoryRequest,
  ticketVotePlugin,
  VOTE_STATUSES,
  type Summary,
} from '../plugins/ticketvote.js';
import { readRequest } from '../protocol.js';
import { perToken, pluginRequestOf, type Api } from './api.js';

const { settings, commands } = ticketVotePlugin;

/** Unlike the plugin, politeiawww sends every field, with zero for those that do not apply. */
function summaryWithAllFields(summary: Summary & { bestblock: number }): object {
  return {
    type: summary.type ?? 0,
    status: summary.status,
    duration: summary.duration ?? 0,
    startblockheight: summary.startblockheight ?? 0,
    startblockhash: summary.startblockhash ?? '',
    endblockheight: summary.endblockheight ?? 0,
    eligibletickets: summary.eligibletickets ?? 0,
    quorumpercentage: summary.quorumpercentage ?? 0,
    passpercentage: summary.passpercentage ?? 0,
    results: summary.results ?? [],
    bestblock: summary.bestblock,
  };
}

export const ticketVoteApi: Api = {
  codes: { payload: 1, recordNotFound: 4, recordLocked: 5, token: 6, pageSize: 7 },
  writes: ['authorize', 'start', 'castballot'],
  reads: {
    policy: () => settings,
    details(site, body) {
      const { auths, vote } = commands.details(pluginRequestOf(site, body));
      return {
        auths,
        vote: vote ? { ...vote, params: { ...vote.params, parent: undefined } } : null,
      };
    },
    results: (site, body) => commands.results(pluginRequestOf(site, body)),
    summaries: (site, body) => ({
      summaries: perToken(site, body, settings.summariespagesize, (read) =>
        summaryWithAllFields(commands.summary(read)),
      ),
    }),
    submissions: (site, body) => commands.submissions(pluginRequestOf(site, body)),
    inventory(site, body) {
      const { status, page } = readRequest(inventoryRequest, body);
      // Upstream treats an unknown status as if none was given.
      const payload = JSON.stringify({ status: status > VOTE_STATUSES.length ? 0 : status, page });
      const { tokens, bestblock } = commands.inventory({ ...site, token: '', payload });
      return { vetted: tokens, bestblock };
    },
    timestamps(site, body) {
      const fields = Object.entries(commands.timestamps(pluginRequestOf(site, body)));
      return Object.fromEntries(
        fields.filter(([, value]) => !Array.isArray(value) || value.length > 0),
      );
    },
  },
};
