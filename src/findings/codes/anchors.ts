/** Findings about the old server's timestamps. */
import type { FindingTopic } from './shape.js';
import { FRESH_ARCHIVE, NOTHING, NOTHING_TO_MEND } from './phrases.js';

export const ANCHOR_TOPIC = {
  heading: 'Anchors',
  findings: {
    'anchor.root': {
      rules: { severity: 'error', acceptable: true, audit: 'listed' },
      title: 'An anchor does not fit its commits',
      meaning: "An anchor's root does not follow from the commits that it lists.",
      causes: 'The list or the root was edited.',
      nextStep: FRESH_ARCHIVE,
    },
    'anchor.commitMissing': {
      rules: { severity: 'error', acceptable: true, audit: 'listed' },
      title: 'An anchored commit is gone',
      meaning: 'An anchor, or a commit that it lists, is not in the history.',
      causes:
        'The history was rewritten, as by a rebase or a squash. Or the files were committed to a new repository.',
      nextStep: FRESH_ARCHIVE,
    },
    'anchor.proof': {
      rules: { severity: 'error', acceptable: true, audit: 'listed' },
      title: 'A dcrtime proof is wrong',
      meaning:
        "A dcrtime proof is malformed, or does not lead from the anchor's root to the hash that it states.",
      causes: "The proof was edited or corrupted, or it is another anchor's.",
      nextStep: FRESH_ARCHIVE,
    },
    'anchor.mismatch': {
      rules: { severity: 'error', acceptable: true, audit: 'listed' },
      title: "An anchor's records disagree",
      meaning:
        'An anchor is recorded in its commits, in the audit trail and in its proof. These disagree, or one of them is missing.',
      causes: 'One of them was edited or removed.',
      nextStep: FRESH_ARCHIVE,
    },
    'anchor.transaction': {
      rules: { severity: 'error', acceptable: true, audit: 'listed' },
      title: 'The transaction lacks the root',
      meaning:
        'The transaction that a timestamp names does not carry its root. So the timestamp dates nothing.',
      causes: 'The timestamp was made up, and names a real transaction of something else.',
      nextStep:
        'Do not rely on this timestamp, or on the copy that holds it. Get one from a source that you trust.',
    },
    'anchor.backdated': {
      rules: { severity: 'error', acceptable: true, audit: 'passedOn' },
      title: 'A timestamp claims too early a time',
      meaning:
        'The time that a timestamp states is more than two hours before the time of its block. It then dates nothing.',
      causes: 'The stated time was edited, to make the data look older than it is.',
      nextStep:
        "Believe the block's time, which the message gives. Get a fresh copy from a source that you trust.",
    },
    'anchor.outOfOrder': {
      rules: { severity: 'error', acceptable: true, audit: 'listedLater' },
      title: 'An anchor is dated before an earlier one',
      meaning:
        'An anchor claims a time more than four hours before that of another anchor, which was already confirmed when this one was made. It then dates nothing.',
      causes: 'A made-up anchor was appended, or one of the two times was edited.',
      nextStep: FRESH_ARCHIVE,
    },
    'anchor.interrupted': {
      rules: { severity: 'warning', acceptable: true, audit: 'listedLater' },
      title: 'The server did not finish an anchor',
      meaning:
        'The audit trail records an anchor or a confirmation that no commit made. It dates nothing, and counts as unconfirmed.',
      causes: 'The server stopped after it wrote the audit trail, and before it committed.',
      nextStep: NOTHING_TO_MEND,
    },
    'anchor.chainTime': {
      rules: { severity: 'warning', acceptable: true, audit: 'passedOn' },
      title: "A timestamp's time is not its block's",
      meaning:
        "The time that a timestamp states is later than its block's, or up to two hours earlier.",
      causes:
        'The transaction was mined again, in another block, after dcrtime had noted the time.',
      nextStep: NOTHING_TO_MEND,
    },
    'anchor.unconfirmed': {
      rules: { severity: 'note', routine: true, audit: 'listed' },
      title: 'An anchor was never confirmed',
      meaning:
        'The server made an anchor, but never stored a proof of it. If a later anchor is confirmed, that one still dates the same commits.',
      causes: 'dcrtime had not answered when the server stopped, or when the copy was made.',
      nextStep: NOTHING,
    },
    'anchor.uncovered': {
      rules: { severity: 'note', routine: true, audit: 'listed' },
      title: 'Files that no anchor dates',
      meaning:
        'No confirmed anchor covers these files of a proposal, so nothing on the blockchain shows when they existed.',
      causes:
        'They were committed after the last confirmed anchor. That is normal for the last commits of an archive, but anybody can add a commit.',
      nextStep: 'To be sure that these commits are the true ones, pass `--expect-commit`.',
    },
  },
} as const satisfies FindingTopic;
