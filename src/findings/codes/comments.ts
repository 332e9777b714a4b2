/** Findings about journals, and the comments, likes and censorings in them. */
import type { FindingTopic } from './shape.js';
import { ALTERED, FRESH_COPY, FULL_CLONE_FIRST, NOTHING } from './phrases.js';
import { NOTHING_TO_MEND, VOUCHED } from './phrases.js';

const COMMENT_REMOVED =
  'The comment was removed from the journal, or lines were put in another order.';

export const COMMENT_TOPIC = {
  heading: 'Journals and comments',
  findings: {
    'journal.invalid': {
      rules: { severity: 'error', acceptable: true, audit: 'listed' },
      title: 'A journal line cannot be understood',
      meaning: 'A line of the comments journal or of the ballot journal cannot be parsed.',
      causes:
        'The file was edited by hand, or a line was cut short, as when the server crashed while writing it.',
      nextStep: FRESH_COPY,
    },
    'journal.diverged': {
      rules: { severity: 'error', acceptable: true, audit: 'listed' },
      title: 'Two copies of a journal disagree',
      meaning:
        "A journal only grows, so the newest version's copy must begin with every older version's copy. From the line given, it does not.",
      causes:
        'A line was changed or removed in one of the two copies. Rarely, the server lost lines in a power cut.',
      nextStep: FRESH_COPY,
    },
    'comment.signature': {
      rules: { severity: 'error', acceptable: true, audit: 'listed' },
      title: "A comment's signature is wrong",
      meaning:
        "A comment's signature does not fit its text, its parent and the proposal's token. The commenter did not sign it as it stands.",
      causes: ALTERED,
      nextStep: FRESH_COPY,
    },
    'comment.sequence': {
      rules: { severity: 'error', acceptable: true, audit: 'listed' },
      title: 'Comment ids repeat or skip',
      meaning: 'A comment id is repeated, or the one before it is missing, or it is 0.',
      causes:
        'A comment was removed, or given another id. The old server could also skip or repeat an id. Where git history and a confirmed anchor show that it did, the finding is `comment.skippedId` or `comment.reusedId` instead.',
      nextStep: FULL_CLONE_FIRST,
    },
    'comment.skippedId': {
      rules: {
        severity: 'warning',
        acceptable: true,
        audit: 'listed',
        unlessVouched: 'comment.sequence',
      },
      title: 'The server skipped a comment id',
      meaning:
        'The id before this comment is missing. Git history and a confirmed anchor show that the old server never used it.',
      causes: 'The server gave out the id, and then failed to write the comment.',
      nextStep: NOTHING_TO_MEND,
    },
    'comment.reusedId': {
      rules: {
        severity: 'warning',
        acceptable: true,
        audit: 'listed',
        unlessVouched: 'comment.sequence',
      },
      title: 'The server used a comment id twice',
      meaning: `This comment has the id of an earlier one. ${VOUCHED} Both are kept. Likes and replies of that id count for the first, and a censoring hides both.`,
      causes: 'The server was restored with `politeiaimport`, and lost its count of comments.',
      nextStep: NOTHING_TO_MEND,
    },
    'comment.order': {
      rules: { severity: 'warning', acceptable: true, audit: 'listed' },
      title: 'Comments are out of order',
      meaning: 'Comments stand out of the order of their ids, as two on mainnet do.',
      causes: 'Two comments probably reached the server at the same moment.',
      nextStep: NOTHING_TO_MEND,
    },
    'comment.parent': {
      rules: { severity: 'warning', acceptable: true, audit: 'listed' },
      title: 'A reply to no earlier comment',
      meaning:
        'The parent that a comment names is no earlier comment, so the comment goes to the top level of the discussion.',
      causes:
        'The server accepted a wrong parent id. Or the first words of the text were moved into the parent id, which the signature would not show.',
      nextStep:
        'Read the parent id, which is shown with the comment, as the possible start of its text.',
    },
    'comment.extraData': {
      rules: { severity: 'warning', acceptable: true, audit: 'passedOn' },
      title: 'A comment has unexpected extra data',
      meaning:
        "A comment in a bundle or a renewed proof has extra data that is not the title of an author's update.",
      causes:
        'Extra data is signed in one run with the text. So the end of the text can be moved into it, and the signature still fits.',
      nextStep: "Read the extra data in the message as the possible end of the comment's text.",
    },
    'comment.duplicate': {
      rules: { severity: 'note', routine: true, audit: 'listed' },
      title: 'A comment was posted twice',
      meaning: 'The same signed comment has several ids. All of them are kept.',
      causes: 'The user sent it more than once.',
      nextStep: NOTHING,
    },
    'like.signature': {
      rules: { severity: 'error', acceptable: true, audit: 'listed' },
      title: "A like's signature is wrong",
      meaning:
        "A like's signature does not fit the proposal's token, the comment's id, and up or down.",
      causes: ALTERED,
      nextStep: FRESH_COPY,
    },
    'like.noComment': {
      rules: { severity: 'error', acceptable: true, audit: 'listed' },
      title: 'A like of no earlier comment',
      meaning: 'A like names a comment that does not stand before it in the journal.',
      causes: COMMENT_REMOVED,
      nextStep: FRESH_COPY,
    },
    'censor.signature': {
      rules: { severity: 'error', acceptable: true, audit: 'listed' },
      title: "A censoring's signature is wrong",
      meaning:
        "A censoring's signature does not fit the proposal's token, the comment's id and the reason.",
      causes: ALTERED,
      nextStep: FRESH_COPY,
    },
    'censor.noComment': {
      rules: { severity: 'error', acceptable: true, audit: 'listed' },
      title: 'A censoring of no earlier comment',
      meaning: 'A censoring names a comment that does not stand before it in the journal.',
      causes: COMMENT_REMOVED,
      nextStep: FRESH_COPY,
    },
    'censor.repeated': {
      rules: { severity: 'warning', acceptable: true, audit: 'listed' },
      title: 'A comment is censored twice',
      meaning: 'A comment that was censored is censored again. The first censoring counts.',
      causes: 'The server accepted a second request to hide it.',
      nextStep: NOTHING_TO_MEND,
    },
    'censor.unanchored': {
      rules: { severity: 'warning', acceptable: true, audit: 'listedLater' },
      title: 'A censoring that nothing confirms',
      meaning:
        "No anchor covers this censoring, and its key is not known as an admin's. The comment's text is withheld all the same.",
      causes:
        'A like or a reply was rewritten as a censoring, which its signature also fits. Or the admin did nothing else with that key.',
      nextStep:
        "Find out whether the key was an admin's. If it was, accept the warning with `--write-baseline`.",
    },
    'censor.unknownAdmin': {
      rules: { severity: 'note', routine: true, audit: 'listedLater' },
      title: 'A censor who did nothing else',
      meaning:
        "The archive has no list of admins, so a key is known as an admin's only by what it did. This censor's key changed no status and started no vote in the proposals that were read.",
      causes: 'The admin did nothing else with that key, or only some proposals were read.',
      nextStep: "Nothing needs doing, unless you know that the key was not an admin's.",
    },
  },
} as const satisfies FindingTopic;
