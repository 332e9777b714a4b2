/** The finding codes about the start of a vote, its snapshot and its outcome, with their severities. */

export const VOTING_CODES = {
  'voteStart.signature': 'error',
  'voteStart.version': 'error',
  'voteStart.missing': 'error',
  'voteStart.unsignedParameters': 'note',
  'snapshot.endHeight': 'warning',
  'snapshot.mismatch': 'warning',
  'runoff.tie': 'warning',
  'runoff.undetermined': 'note',
  'runoff.noWinner': 'note',
  'runoff.oldRuleDiffers': 'note',
} as const;
