/** politeiawww's `/pi/v1` routes. */
import { DOMAINS, piPlugin, TITLE_CHARACTERS } from '../plugins/proposals.js';
import { perToken, type Api } from './api.js';

const { settings, commands } = piPlugin;

export const piApi: Api = {
  codes: { payload: 1, token: 3, recordNotFound: 4, pageSize: 5 },
  writes: ['setbillingstatus'],
  reads: {
    policy: () => ({
      textfilesizemax: settings.textfilesizemax,
      imagefilecountmax: settings.imagefilecountmax,
      imagefilesizemax: settings.imagefilesizemax,
      namelengthmin: settings.titlelengthmin,
      namelengthmax: settings.titlelengthmax,
      namesupportedchars: TITLE_CHARACTERS,
      amountmin: settings.proposalamountmin,
      amountmax: settings.proposalamountmax,
      startdatemin: settings.proposalstartdatemin,
      enddatemax: settings.proposalenddatemax,
      domains: DOMAINS,
      summariespagesize: settings.summariespagesize,
      billingstatuschangespagesize: settings.billingstatuschangespagesize,
      billingstatuschangesmax: settings.billingstatuschangesmax,
    }),
    summaries: (site, body) => ({
      summaries: perToken(
        site,
        body,
        settings.summariespagesize,
        (read) => commands.summary(read).summary,
      ),
    }),
    billingstatuschanges: (site, body) => ({
      billingstatuschanges: perToken(
        site,
        body,
        settings.billingstatuschangespagesize,
        (read) => commands.billingstatuschanges(read).billingstatuschanges,
      ),
    }),
  },
};
