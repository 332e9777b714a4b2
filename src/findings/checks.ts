/** The checks, the ways in which one can end, and the reasons why one could not be made. */

export const CHECKS = [
  'merkle',
  'author',
  'statusChange',
  'authorization',
  'voteStart',
  'comment',
  'like',
  'censor',
  'receipt',
  'voteSigner',
  'eligibility',
  'snapshot',
  'history',
  'anchor',
  'anchorProof',
  'anchorTransaction',
  'anchorBlock',
] as const;

export const MIGRATION_CHECKS = ['output', 'censorshipRecord', 'timestamp'] as const;
export const RENEWAL_CHECKS = ['renewal', 'renewalTransaction', 'renewalBlock'] as const;

/** The checks of things that no archive holds, such as a migration's own files. */
const OUTPUT_CHECKS = [
  ...MIGRATION_CHECKS,
  ...RENEWAL_CHECKS,
  'signedMessage',
  'vspRequest',
  'vspResponse',
  'vspEcho',
] as const;

/** Every check, in the order of a report. `cmsStream` is listed only where there are CMS records. */
export const CHECK_NAMES = [...CHECKS, 'cmsStream', ...OUTPUT_CHECKS] as const;

/** The two checks that take nearly all of a run's time. */
export const SKIPPABLE = ['receipt', 'voteSigner'] as const;

export type Skippable = (typeof SKIPPABLE)[number];
export type ArchiveCheck = (typeof CHECKS)[number];
export type CheckName = (typeof CHECK_NAMES)[number];
export type Verdict = 'verified' | 'failed' | 'unverifiable';

/** Why an item was not checked, and how to check it where that is possible. */
export const REASONS = {
  skipped: 'skipped by choice; run without --skip',
  noServerKey: "the server's key is not known; give it with --server-key",
  unsigned: 'the old server stored no signature; nothing can check them',
  noEvidence: 'the transactions are not in the archive; run lookup, then pass --evidence',
  notInEvidence: 'the evidence lacks their transactions; run lookup with another source',
  noBlocks: 'their blocks are not at hand; run lookup with --rpc, then pass --evidence',
  unlinked:
    'no headers link their blocks to a checkpoint; run lookup with --rpc, and give both commands any --checkpoint',
  otherPool:
    "the ticket pool in the evidence's headers differs from them; see the warning snapshot.mismatch",
  otherChain: "this fork's blocks are not read",
  noSnapshot: 'the list of eligible tickets is missing or unreadable',
  noHistory: 'there is no git history to read; use a full git clone',
  incompleteHistory: 'the git history is shallow or lacks objects; use a full git clone',
  notInCopy:
    "a proposal's files are not in this partial copy; use a full git clone or a whole migration",
  live: 'these journals have lines that the server had not yet committed; nothing can date them',
  unpublished: 'the server never anchored a record that it did not publish; nothing can date them',
  notInterpreted: 'they belong to invoices or DCCs, and are carried as they are without being read',
  noAnchors: 'no anchor was found; use a full git clone',
  unconfirmed: 'the archive holds no confirmation of them, which is normal',
  notSigned: 'it has no signature; migrate --identity makes one',
  unpinnedIdentity: 'the key that signed is named only by the output; give it with --identity',
  notInProof: 'a proof does not hold the list of eligible tickets; run check on the migration',
  notAnchored: 'no confirmed anchor covers them',
  pending: 'dcrtime has not yet given their proofs; run anchor again later',
  notRenewed: 'they have objects that no renewal covers; run anchor',
  offline:
    'offline, a timestamp is proven only up to a transaction id and a root; look the transaction up, or run lookup and pass --evidence',
  unpinnedKey: 'they fit the key that the file itself names, which proves little; pin the key',
  noFiles: 'the files are not with the record; give each with --file',
  unknownKind:
    "the pinned key signed these digits, but a receipt has the same form; only the record's files show that it is a record; give each with --file",
  unconfirmable:
    'report.json states things that this folder cannot confirm; the note output.partial names them',
  notInBundle: 'the file lacks the signature that covers them; run check on the migration',
  noVspKey: "the VSP's key is not known; give it with --vsp-key",
  noAddress: "nothing says which address may sign; pass --address, or the ticket's --evidence",
  noEcho: 'the response does not repeat the request, so nothing ties the two together',
  removedByImport: "removed by the import into today's Politeia; the git archive has the originals",
  textRemoved: "the site removed these censored comments' text; the git archive has it",
  notInDownload: "this download holds no signatures; check the proposal's comments.journal instead",
} as const;

export type Reason = keyof typeof REASONS;

export interface CheckCounts {
  verified: number;
  failed: number;
  unverifiable: number;
  /** The unverifiable ones, by reason. */
  reasons?: Partial<Record<Reason, number>>;
  /** For `voteSigner`: unverifiable votes whose ticket recovers the same key on another proposal. */
  corroborated?: number;
}

/** How a signed entry came out. An entry of a kind that has no receipt has no such verdict. */
export interface Verdicts {
  signature: Verdict;
  receipt?: Verdict;
}
