/** The finding codes about timestamps, proofs and foreign files, with their severities. */

export const PROOF_CODES = {
  'censorship.signature': 'error',
  'timestamp.invalid': 'error',
  'proof.invalid': 'error',
  'renewal.invalid': 'error',
  'renewal.refused': 'error',
  'renewal.superseded': 'note',
  'renewal.uncovered': 'note',
  'bundle.invalid': 'error',
  'bundle.unverified': 'warning',
  'message.signature': 'error',
  'vsp.requestSignature': 'error',
  'vsp.responseSignature': 'error',
  'vsp.echo': 'error',
} as const;
