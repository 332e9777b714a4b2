/** What each check shows, and what it does not. */
import type { CheckName } from '../checks.js';

export interface CheckWords {
  /** A few words for a table's row, such as "Votes signed by their ticket". */
  label: string;
  /** What the check counts as one item, without a capital or a full stop. */
  item: string;
  /** What is known of an item that is verified. */
  shows: string;
  /** What stays unknown even then. */
  doesNotShow: string;
}

const BLOCK_TIME = "A block's time is not exact. Its miner chose it, within about two hours.";
const NOT_AN_ADMIN = "Nothing shows that the key was an admin's, since the archive names no users.";

export const CHECK_WORDS: Partial<Record<CheckName, CheckWords>> = {
  merkle: {
    label: 'Files against their merkle root',
    item: 'a version of a proposal',
    shows:
      "The version's text and attachments, in `payload/`, hash to the merkle root in its `recordmetadata.json`. A merkle root is one hash that stands for a set of files.",
    doesNotShow: "The root does not cover the files' names, or whether a file was there twice.",
  },
  author: {
    label: "Authors' signatures",
    item: 'a version of a proposal',
    shows:
      "The author's key, which is stored with the version, signed the merkle root of the version's files.",
    doesNotShow:
      'Nothing shows whose key it is, or that the files were signed for this proposal and not for another.',
  },
  statusChange: {
    label: 'Status changes',
    item: 'a change of status, counted once however many versions repeat it',
    shows:
      "An admin changes a proposal's status to publish, censor or archive it. The key in the entry signed the proposal's token, the new status and the message.",
    doesNotShow: `${NOT_AN_ADMIN} Changes from before mid-2020 have no signature, and stay not checked.`,
  },
  authorization: {
    label: 'Authorizations',
    item: 'an authorization or its revocation, including those that a later one overwrote',
    shows:
      "An author must allow a vote before it can start. The key in the entry signed the proposal's token, the version, and whether it authorizes or revokes.",
    doesNotShow: "Nothing shows that the key was the author's or an admin's.",
  },
  voteStart: {
    label: 'Vote starts',
    item: 'the start of a vote',
    shows:
      "An admin starts a vote and sets its terms: options, duration, quorum and pass mark. In the newer format, version 2, the key in the entry signed all of them. In version 1 it signed only the proposal's token.",
    doesNotShow: `${NOT_AN_ADMIN} In version 1, no signature covers the terms.`,
  },
  comment: {
    label: 'Comments',
    item: 'a comment',
    shows:
      "The commenter's key signed the proposal's token, the id of the comment that it answers, and the text.",
    doesNotShow: "The signature does not cover the comment's own id or its time.",
  },
  like: {
    label: 'Likes',
    item: 'an upvote or downvote of a comment',
    shows: "The user's key signed the proposal's token, the comment's id, and up or down.",
    doesNotShow:
      'The signature does not cover the time. Nor does it show how often the like was sent, since a repeat has the same signature.',
  },
  censor: {
    label: 'Censorings',
    item: 'the censoring of a comment',
    shows:
      "An admin can hide a comment. The key in the entry signed the proposal's token, the comment's id and the reason.",
    doesNotShow: NOT_AN_ADMIN,
  },
  receipt: {
    label: "The server's receipts",
    item: 'an authorization, comment, like, censoring or vote',
    shows:
      "The server accepted the entry. A receipt is the server's signature of the entry's own signature. It is checked with the key that `--network` or `--server-key` names.",
    doesNotShow:
      "A receipt covers nothing that the entry's own signature does not. A vote's receipt does not even cover the choice, which only `voteSigner` checks.",
  },
  voteSigner: {
    label: 'Votes signed by their ticket',
    item: 'a line of a ballot',
    shows:
      "Votes are cast with tickets, which are bought on the Decred blockchain. The owner of the largest share in the ticket signed the proposal's token, the ticket and the choice. Only the ticket's transaction names that owner, so this check needs `--evidence`.",
    doesNotShow:
      'That the ticket was mined is the word of the source that `lookup` asked. Without evidence, a vote is not checked. It is then called corroborated if the same key signed for its ticket on another proposal.',
  },
  eligibility: {
    label: 'Votes by eligible tickets',
    item: 'a line of a ballot',
    shows:
      "The vote's ticket is in the snapshot, which is the list of tickets that could vote. The server made that list when the vote started.",
    doesNotShow: 'Nobody signed the list itself. The check `snapshot` tests it.',
  },
  snapshot: {
    label: 'Ticket lists against the chain',
    item: "a proposal's vote",
    shows:
      "The list of eligible tickets fits the blockchain. The block that it names is the chain's block at that height. Each block draws five tickets by lottery. The list has as many tickets as the chain had then, and gives the same five. Where git history dates the vote's start, the block also fits that date, within three hours.",
    doesNotShow:
      'It does not prove each ticket: one could be swapped for another that keeps those five in their places. Nor does it tell the right block from another of the same few hours.',
  },
  history: {
    label: 'Files against git history',
    item: 'a file',
    shows:
      "The file is the one in git's newest commit, HEAD. A journal of comments or votes only ever grew. Any other published file changed only in the ways in which the server changed files.",
    doesNotShow:
      'Nothing in a clone shows that its HEAD is the newest commit, or the true one. Pass `--expect-commit` with a commit id from a source that you trust.',
  },
  anchor: {
    label: 'Anchors against their commits',
    item: 'an anchor',
    shows:
      "An anchor is the server's timestamp of its latest commits: one hash of them, its root, sent to the Decred blockchain. The root follows from the commits that the anchor lists, those commits precede it, and `anchor_audit_trail.txt` agrees.",
    doesNotShow:
      'It does not show that the root reached the blockchain. That takes `anchorProof`, `anchorTransaction` and `anchorBlock`.',
  },
  anchorProof: {
    label: 'dcrtime proofs',
    item: 'an anchor',
    shows:
      "dcrtime is the service that combined many hashes into one and put it in a transaction. Its proof leads from the anchor's root, and from no other hash, to the combined hash. The proof, its commit and the audit trail agree.",
    doesNotShow:
      'It does not show that the transaction carries that hash. An anchor that dcrtime never confirmed is not checked, which is no failure.',
  },
  anchorTransaction: {
    label: 'Anchor transactions',
    item: 'a confirmed anchor',
    shows:
      "The transaction that dcrtime's proof names carries the proof's hash, in its OP_RETURN output, which is the part that holds data. The transaction comes from `--evidence`.",
    doesNotShow: 'It does not show that the transaction was mined, or when.',
  },
  anchorBlock: {
    label: 'Anchors in blocks of the chain',
    item: 'a confirmed anchor',
    shows:
      "The anchor's transaction is in a block of the blockchain. Hashes link that block's header to a checkpoint, a block that is built in or given with `--checkpoint`. The archive's time for the anchor is at most two hours before the block's.",
    doesNotShow: BLOCK_TIME,
  },
  cmsStream: {
    label: 'Metadata of invoices and DCCs',
    item: 'a metadata file of an invoice, or of a DCC, which admits or removes a contractor',
    shows:
      "This check proves nothing. Decred's contractor system stored these records in the same way as proposals. Their own metadata is counted and carried along, but never read.",
    doesNotShow: 'No signature in these files is checked.',
  },
  output: {
    label: 'Migrated files',
    item: 'a file of a migrated folder',
    shows: "The file is exactly what `migrate` makes from the archive's original bytes.",
    doesNotShow:
      'It does not show that those originals are true. The other checks are made on them again for that.',
  },
  censorshipRecord: {
    label: 'Records signed by the server',
    item: 'a version of a proposal',
    shows:
      "A key that you pinned signed the version's merkle root and the proposal's token. Politeia calls this a censorship record, because it lets an author prove that the server received the files.",
    doesNotShow:
      "Without the record's files it proves little. The text that a receipt signs is as long as a root plus a token, so any receipt could pose as this signature.",
  },
  timestamp: {
    label: 'Timestamps of original files',
    item: 'a timestamp of original bytes',
    shows:
      "The timestamp's chain of hashes leads from the data to the hash that it says a transaction carries.",
    doesNotShow:
      'It does not show that the transaction carries that hash. A timestamp that no anchor covers is not checked.',
  },
  renewal: {
    label: 'Renewed timestamps',
    item: 'a tree, proof or bundle that the command `anchor` made',
    shows:
      "A renewal is a new timestamp of a migration's objects. Its hashes lead from those objects to a root and a transaction id.",
    doesNotShow: 'It does not show that the transaction carries that root.',
  },
  renewalTransaction: {
    label: 'Renewal transactions',
    item: 'a renewed root',
    shows:
      'The transaction that the renewal names carries its root, in its OP_RETURN output. The transaction comes from `--evidence`.',
    doesNotShow: 'It does not show that the transaction was mined, or when.',
  },
  renewalBlock: {
    label: 'Renewals in blocks of the chain',
    item: 'a renewed root',
    shows:
      "The renewal's transaction is in a block of the blockchain. Hashes link that block's header to a checkpoint, which is usually one that you give with `--checkpoint`.",
    doesNotShow: BLOCK_TIME,
  },
  treeRoot: {
    label: 'Imported trees against their roots',
    item: 'a record that `import` wrote',
    shows:
      "Trillian's signer built the record's tree, and gave it the root that `import` computed from the migration.",
    doesNotShow: 'It does not show that politeiad serves the record. `compare` shows that.',
  },
  liveServer: {
    label: 'The live server against the folder',
    item: 'a status, version, comment, authorization, vote, tally or outcome',
    shows: 'The server answered with what the migration holds.',
    doesNotShow:
      'It does not show that politeiawww can serve it, which needs an account for each user.',
  },
  signedMessage: {
    label: 'Signed messages',
    item: 'a message that a Decred wallet signed',
    shows: "The address's key signed the message.",
    doesNotShow: 'Nothing shows whose address it is, or when the message was signed.',
  },
  vspRequest: {
    label: 'Requests to a VSP',
    item: 'a request to a voting service provider (VSP) that runs vspd',
    shows:
      'The address given with `--address` signed the request. Without that flag, the address is taken from the ticket in `--evidence`.',
    doesNotShow: 'It does not show that the provider received the request.',
  },
  vspResponse: {
    label: "A VSP's responses",
    item: 'a response of a voting service provider (VSP)',
    shows: 'The key given with `--vsp-key` signed the response.',
    doesNotShow: 'It does not show which request was answered. The check `vspEcho` does that.',
  },
  vspEcho: {
    label: 'Responses that fit the request',
    item: 'a response of a voting service provider (VSP)',
    shows: 'The response repeats the request that lies beside it.',
    doesNotShow:
      'It does not show who wrote the response. A response that reports an error repeats nothing, and is not checked.',
  },
};
