/** Every finding code and its severity. docs/findings.md explains them; a code never changes. */

/** `error`: altered, corrupt or missing. `warning`: misbehaved or repaired. `note`: worth knowing. */
export type Severity = 'error' | 'warning' | 'note';

export const SEVERITIES = {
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
  'receipt.invalid': 'error',
  'receipt.wrongKey': 'error',
  'signature.reused': 'error',
  'signature.shared': 'warning',

  'authorization.signature': 'error',
  'authorization.missing': 'error',
  'authorization.otherKey': 'note',
  'voteStart.signature': 'error',
  'voteStart.version': 'error',
  'voteStart.missing': 'error',
  'voteStart.unsignedParameters': 'note',
  'snapshot.endHeight': 'warning',
  'snapshot.mismatch': 'warning',

  'journal.invalid': 'error',
  'journal.diverged': 'error',
  'comment.signature': 'error',
  'comment.sequence': 'error',
  'comment.skippedId': 'warning',
  'comment.order': 'warning',
  'comment.parent': 'warning',
  'comment.duplicate': 'note',
  'like.signature': 'error',
  'like.noComment': 'error',
  'censor.signature': 'error',
  'censor.noComment': 'error',
  'censor.repeated': 'warning',
  'censor.unknownAdmin': 'note',

  'vote.signature': 'error',
  'vote.wrongSigner': 'error',
  'vote.signerConflict': 'error',
  'vote.ineligible': 'error',
  'vote.outsideSnapshot': 'warning',
  'vote.invalidBit': 'error',
  'vote.uncountedBit': 'warning',
  'vote.duplicate': 'warning',
  'runoff.tie': 'warning',
  'runoff.undetermined': 'note',
  'runoff.noWinner': 'note',
  'runoff.oldRuleDiffers': 'note',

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

  'evidence.invalid': 'error',
  'evidence.mismatch': 'error',
  'evidence.block': 'error',
  'evidence.unlinked': 'note',
  'check.required': 'error',
  'convert.changed': 'warning',
  'convert.dropped': 'warning',

  // These describe one copy of an archive, not the archive.
  'copy.repaired': 'warning',
  'copy.extraFile': 'warning',
  'copy.partial': 'warning',
  'copy.incompleteHistory': 'warning',
  'copy.historyUnreadable': 'warning',
  'copy.selection': 'note',

  'output.modified': 'error',
  'output.missing': 'error',
  'output.unexpected': 'error',
  'output.invalid': 'error',
  'output.keyMismatch': 'error',
  'output.partial': 'note',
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
} as const satisfies Record<string, Severity>;

export type FindingCode = keyof typeof SEVERITIES;

/** What looks like a forgery, and what it is instead where history shows that the server wrote it. */
export const IF_VOUCHED = {
  'comment.sequence': 'comment.skippedId',
  'merkle.ambiguous': 'merkle.coincidence',
  'signature.reused': 'signature.shared',
  'vote.ineligible': 'vote.outsideSnapshot',
} as const satisfies Partial<Record<FindingCode, FindingCode>>;

const UNVOUCHED = new Map<string, string>(
  Object.entries(IF_VOUCHED).map(([error, milder]) => [milder, error]),
);

/** The code that a finding has where history is not asked, as in older reports and baselines. */
export function unvouched(code: string): string {
  return UNVOUCHED.get(code) ?? code;
}

export interface Place {
  /** Relative to the archive, with forward slashes. */
  path?: string | undefined;
  line?: number | undefined;
}

export interface Finding extends Place {
  code: FindingCode;
  severity: Severity;
  token?: string | undefined;
  message: string;
  /** Set on the one finding that stands for all those of its code past the listing limit. */
  count?: number | undefined;
}

/** The same in every locale, unlike `localeCompare`. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

export function compareFindings(a: Finding, b: Finding): number {
  return (
    compareText(a.token ?? '', b.token ?? '') ||
    Number(a.count !== undefined) - Number(b.count !== undefined) ||
    compareText(a.path ?? '', b.path ?? '') ||
    (a.line ?? 0) - (b.line ?? 0) ||
    compareText(a.code, b.code) ||
    compareText(a.message, b.message)
  );
}
