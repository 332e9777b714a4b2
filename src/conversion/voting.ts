/** A proposal's authorization and vote as the importer's. */
import { FormatError } from '../findings/errors.js';
import type { VerifiedProposal } from '../governance/verified-proposal.js';
import type { AuthDetails } from '../tstore/shapes.js';
import { authDetails, detailsBeforeTickets } from '../tstore/votes.js';
import type { ImportedVoting, Warn } from './shapes.js';

/** `parent` is the link that the record keeps. Throws a FormatError as `importedRecord` does. */
export function importedVoting(
  proposal: VerifiedProposal,
  parent: string | undefined,
  warn: Warn,
): ImportedVoting {
  const { voting, status } = proposal;
  if (voting && !voting.snapshot) throw new FormatError("its vote's snapshot cannot be read");
  if (voting?.start.type === 'runoff' && status === 'public') {
    // A runoff with no RFP, or with other options, would keep politeiad from starting.
    if (!parent) throw new FormatError('its runoff vote cannot be linked to an RFP');
    if (voting.start.options.some(({ id }) => id !== 'yes' && id !== 'no')) {
      throw new FormatError('its runoff vote has an option other than yes and no');
    }
  }
  if (voting?.outcome === 'undetermined' && voting.start.type === 'standard') {
    const message = 'its outcome is undetermined, but politeiad will give it one from these votes';
    warn('convert.changed', { path: proposal.token }, message);
  }
  const details = detailsBeforeTickets(proposal);
  if (details && status === 'archived') {
    const message = 'politeiad serves the votes of an abandoned proposal, but gives it no outcome';
    warn('convert.changed', { path: proposal.token }, message);
  }
  return {
    AuthDetails: authorization(proposal, warn),
    VoteDetails: details
      ? { ...details, params: { ...details.params, parent }, signature: '' }
      : null,
  };
}

function authorization(proposal: VerifiedProposal, warn: Warn): AuthDetails | null {
  const { token, voting } = proposal;
  // An edit voided the authorizations of the versions before it.
  const version = voting?.version ?? proposal.versions.at(-1)?.number ?? 1;
  const last = proposal.authorizations.findLast((entry) => entry.version === version);
  if (!voting || last?.action === 'authorize') {
    return last ? { ...authDetails(last), legacyunsignedaction: undefined } : null;
  }
  const message = 'an authorization with no key stands in: without one, the vote would be lost';
  warn('convert.changed', { path: token }, message);
  const timestamp = voting.started?.time ?? 0;
  return {
    token,
    version,
    action: 'authorize',
    publickey: '',
    signature: '',
    timestamp,
    receipt: '',
  };
}
