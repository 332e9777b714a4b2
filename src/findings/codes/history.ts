/** The finding codes about git history and anchors, with their severities. */

export const HISTORY_CODES = {
  'history.modified': 'error',
  'history.added': 'error',
  'history.missing': 'error',
  'history.fileChanged': 'error',
  'history.journalRewritten': 'error',
  'history.proposalVanished': 'error',
  'history.corrupt': 'error',
  'history.unexpectedCommit': 'error',
  'history.unpinned': 'error',
  'history.merge': 'warning',
  'anchor.root': 'error',
  'anchor.commitMissing': 'error',
  'anchor.proof': 'error',
  'anchor.mismatch': 'error',
  'anchor.transaction': 'error',
  'anchor.backdated': 'error',
  'anchor.chainTime': 'warning',
  'anchor.unconfirmed': 'note',
  'anchor.uncovered': 'note',
} as const;
