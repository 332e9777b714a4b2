/** The finding codes about a record's files and status, with their severities. */

export const RECORD_CODES = {
  'file.missing': 'error',
  'file.invalid': 'error',
  'file.unreadable': 'error',
  'file.unsafe': 'error',
  'file.unknown': 'warning',
  'limit.exceeded': 'error',
  'network.mismatch': 'error',
  'token.mismatch': 'error',
  'token.collision': 'error',
  'version.gap': 'error',
  'merkle.mismatch': 'error',
  'merkle.ambiguous': 'error',
  'merkle.coincidence': 'note',
  'author.signature': 'error',
  'name.mismatch': 'error',
  'stream.unknown': 'note',
  'status.mismatch': 'error',
  'statusChange.signature': 'error',
  'statusChange.diverged': 'error',
  'link.unresolved': 'error',
} as const;
