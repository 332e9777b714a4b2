/** The server's version and policy. The limits are upstream's defaults; nothing can be written. */
import { INDEX_FILE } from '../../../../legacy/layout.js';
import { commentsPlugin } from '../../plugins/comments.js';
import { piPlugin, TITLE_CHARACTERS } from '../../plugins/proposals.js';
import type { Site } from '../api.js';
import { LIST_PAGE } from './api.js';

const BUILD = 'politeia-archive';

/**
 * Clients verify receipts with `pubkey`, and put it in the bundles that they save, so it is the old
 * server's key. Nobody tests a challenge with it: politeiad's clients use `/v1/identity`.
 */
export function version({ catalog }: Site): object {
  const { serverKey, network } = catalog.store.manifest.source;
  return {
    version: 1,
    route: '/v1',
    buildversion: BUILD,
    // Under any other key, genuine receipts would look forged.
    pubkey: serverKey ?? '',
    testnet: !['mainnet', 'hcash'].includes(network),
    mode: 'piwww',
    activeusersession: false,
  };
}

export const POLICY = {
  minpasswordlength: 8,
  minusernamelength: 3,
  maxusernamelength: 30,
  usernamesupportedchars: ['a-z', '0-9', ...'.,:;-@+()_'],
  proposallistpagesize: LIST_PAGE,
  userlistpagesize: LIST_PAGE,
  maximages: piPlugin.settings.imagefilecountmax,
  maximagesize: piPlugin.settings.imagefilesizemax,
  maxmds: 1,
  maxmdsize: piPlugin.settings.textfilesizemax,
  validmimetypes: ['image/png', 'text/plain', 'text/plain; charset=utf-8'],
  minproposalnamelength: piPlugin.settings.titlelengthmin,
  maxproposalnamelength: piPlugin.settings.titlelengthmax,
  paywallenabled: false,
  proposalnamesupportedchars: TITLE_CHARACTERS,
  maxcommentlength: commentsPlugin.settings.commentlengthmax,
  backendpublickey: '',
  tokenprefixlength: 7,
  buildinformation: [BUILD],
  indexfilename: INDEX_FILE,
  minlinkbyperiod: 0,
  maxlinkbyperiod: 0,
  minvoteduration: 0,
  maxvoteduration: 0,
  paywallconfirmations: 2,
};
