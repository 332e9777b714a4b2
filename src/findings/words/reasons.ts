/** Why an item was not checked, and how to have it checked. */

/** Why items were not checked. Both texts are whole sentences. */
export interface ReasonWords {
  /** It names no flag, so that it also suits a visitor of the site. */
  why: string;
  /** How to have the items checked. Absent where nothing can check them. */
  cure?: string;
}

const FULL_CLONE = 'Use a full git clone.';
const CHECK_MIGRATION = 'Run `politeia-archive check` on the whole migration.';
const FETCH_THEM = '`politeia-archive lookup` fetches them for `--evidence`.';
const GIVE_FILES = 'Give each file with `--file`.';

export const REASON_WORDS = {
  skipped: { why: 'They were skipped by choice.', cure: 'Run again without `--skip`.' },
  noServerKey: { why: "That needs the server's key.", cure: 'Give it with `--server-key`.' },
  unsigned: { why: 'The old server stored no signature for them.' },
  noEvidence: { why: 'That needs transactions from the blockchain.', cure: FETCH_THEM },
  notInEvidence: {
    why: 'The evidence lacks their transactions.',
    cure: 'Run `politeia-archive lookup` with another source.',
  },
  noBlocks: {
    why: "That needs the chain's blocks.",
    cure: '`politeia-archive lookup --rpc` fetches them for `--evidence`.',
  },
  unlinked: {
    why: 'No headers link their blocks to a checkpoint.',
    cure: 'Give a hash that you trust for each block as `--checkpoint`. With an archive, `politeia-archive lookup --rpc` links them all to a newer one.',
  },
  otherPool: {
    why: "The evidence's block headers describe another set of tickets.",
    cure: 'See the warning `snapshot.mismatch`.',
  },
  otherChain: { why: 'This network is a fork of Decred, and its blocks are not read.' },
  noSnapshot: { why: 'The list of eligible tickets is missing or unreadable.' },
  noHistory: { why: 'There is no git history to read.', cure: FULL_CLONE },
  incompleteHistory: { why: 'The git history is shallow or lacks objects.', cure: FULL_CLONE },
  notInCopy: {
    why: "This partial copy lacks a proposal's files.",
    cure: 'Use a full git clone or a whole migration.',
  },
  live: {
    why: 'These journals have lines that the server had not yet committed, and nothing can date those.',
  },
  unpublished: {
    why: 'The server never anchored a record that it did not publish, so nothing can date them.',
  },
  notInterpreted: {
    why: 'They belong to invoices or DCCs, and are carried along without being read.',
  },
  noAnchors: { why: 'No anchor was found.', cure: FULL_CLONE },
  unconfirmed: { why: 'The archive holds no confirmation of them, which is normal.' },
  notSigned: {
    why: 'No server has signed them.',
    cure: '`politeia-archive migrate --identity` signs them.',
  },
  unpinnedIdentity: {
    why: 'Only the migration itself names the key that signed them.',
    cure: 'Give that key with `--identity`.',
  },
  notInProof: { why: 'A proof does not hold the list of eligible tickets.' },
  notAnchored: { why: 'No confirmed anchor covers them.' },
  pending: {
    why: 'dcrtime has not yet given their proofs.',
    cure: 'Run `politeia-archive anchor` again later.',
  },
  notRenewed: {
    why: 'They have objects that no renewal covers.',
    cure: 'Run `politeia-archive anchor`.',
  },
  offline: {
    why: 'Offline, a timestamp is proven only up to a transaction id and a root.',
    cure: 'Look the transaction up yourself, or have `politeia-archive lookup` fetch it for `--evidence`.',
  },
  unpinnedKey: {
    why: 'They fit the key that the file itself names, which proves little.',
    cure: "Pin the key that you trust with `--server-key`, or a VSP's with `--vsp-key`.",
  },
  noFiles: { why: 'The files are not with the record.', cure: GIVE_FILES },
  unknownKind: {
    why: "The pinned key signed these digits, but a receipt has the same form. Only the record's files show that it is a record.",
    cure: GIVE_FILES,
  },
  unconfirmable: {
    why: '`report.json` states things that this folder cannot confirm. The note `output.partial` names them.',
  },
  notInBundle: { why: 'The file lacks the signature that covers them.', cure: CHECK_MIGRATION },
  notUnderstood: { why: 'The file has them in a form that this tool does not read.' },
  noReceipt: {
    why: 'The file holds no receipt for these votes.',
    cure: "The proposal's `ballot.journal` has the receipt of each vote that the server took.",
  },
  noVoteSignature: {
    why: "A receipt signs the vote's signature, which these replies do not repeat.",
    cure: "Join politeiavoter's `work.json` and `success.json` in one file, and check that.",
  },
  noVspKey: { why: "That needs the VSP's key.", cure: 'Give it with `--vsp-key`.' },
  noAddress: {
    why: 'Nothing says which address may sign.',
    cure: 'Pass `--address`, or `--evidence` that holds the ticket.',
  },
  noEcho: { why: 'The response does not repeat the request, so nothing ties the two together.' },
  removedByImport: {
    why: "The import into today's Politeia removed their signatures.",
    cure: 'Verify the git archive, which has the originals.',
  },
  textRemoved: {
    why: "The site removed these censored comments' text.",
    cure: 'Verify the git archive, which has it.',
  },
  notInDownload: {
    why: 'This download holds no signatures.',
    cure: "Check the proposal's `comments.journal` instead.",
  },
  notImported: { why: '`legacypoliteia import` keeps only the latest version and authorization.' },
  noOutcome: {
    why: "The vote is running, tied or undetermined, its proposal is abandoned, or the old server's rule gives its runoff another winner.",
  },
} satisfies Record<string, ReasonWords>;

export type Reason = keyof typeof REASON_WORDS;

export const REASONS = Object.keys(REASON_WORDS) as Reason[];

/** Words for a reason that replace the general ones, where a check can say what it lacks. */
export const REASON_WORDS_BY_CHECK: Record<string, Partial<Record<Reason, ReasonWords>>> = {
  voteSigner: {
    noEvidence: { why: "That needs the tickets' transactions.", cure: FETCH_THEM },
  },
  anchorTransaction: {
    noEvidence: { why: "That needs the anchors' transactions.", cure: FETCH_THEM },
  },
};

/** `lookup`, the usual cure for missing evidence, needs an archive. A proof's holder has none. */
export const LACKING_IN_PROOF = {
  ticket: {
    why: "The proof lacks the ticket's transaction.",
    cure: 'Look the ticket up in a block explorer: its largest commitment must be to the address that the signature gives.',
  },
  other: {
    why: 'The proof lacks the transaction or the block that this needs.',
    cure: 'Look the transaction up in a block explorer, or ask for a proof made with `--evidence`.',
  },
};
