/** Findings about git history. */
import type { FindingTopic } from './shape.js';
import { FRESH_ARCHIVE } from './phrases.js';

const FOREIGN_COMMIT =
  'Someone other than the server made the commit, or rewrote the history. A crash or a power cut of the server could do it too, but nothing tells that from a forgery.';
const READ_THE_COMMIT =
  'If the message names a commit, `git show COMMIT` shows the change. Unless you can account for it, clone the archive again from a source that you trust.';

export const HISTORY_TOPIC = {
  heading: 'Git history',
  findings: {
    'history.modified': {
      rules: { severity: 'error', acceptable: true, audit: 'listed', lineIsDetail: true },
      title: 'A file differs from git',
      meaning: "A file on disk differs from the one in git's newest commit, HEAD.",
      causes:
        'The file was edited or corrupted after it was checked out. Or `vetted/` was copied while the server was anchoring.',
      nextStep:
        'See the change with `git diff HEAD` in the archive. To discard it, run `git checkout HEAD -- FILE` there.',
    },
    'history.added': {
      rules: { severity: 'error', acceptable: true, audit: 'listed' },
      title: 'A file that git does not have',
      meaning: "A file is on disk, but git's newest commit, HEAD, has no such file.",
      causes: 'The file was put there after the checkout.',
      nextStep: 'Move the file out of the archive, and run again.',
    },
    'history.missing': {
      rules: { severity: 'error', acceptable: true, audit: 'listed' },
      title: 'A file of git is not on disk',
      meaning: "Git's newest commit, HEAD, has a file that is not on disk.",
      causes: 'The file was deleted, or the copy was cut short.',
      nextStep: 'Bring it back with `git checkout HEAD -- FILE` in the archive.',
    },
    'history.fileChanged': {
      rules: { severity: 'error', acceptable: true, audit: 'listed', lineIsDetail: true },
      title: 'A commit altered a published file',
      meaning:
        "A commit changed or deleted a published file or an anchor's proof. In a data folder, it can also mean that an unpublished record's branch does not start in the published history.",
      causes: FOREIGN_COMMIT,
      nextStep: READ_THE_COMMIT,
    },
    'history.journalRewritten': {
      rules: { severity: 'error', acceptable: true, audit: 'listed', lineIsDetail: true },
      title: 'A commit altered comments or votes',
      meaning:
        'A commit removed or changed lines of a journal. The server only ever added lines at the end.',
      causes: FOREIGN_COMMIT,
      nextStep: READ_THE_COMMIT,
    },
    'history.proposalVanished': {
      rules: { severity: 'error', acceptable: true, audit: 'listed' },
      title: 'A commit deleted a proposal',
      meaning: "A commit deleted a proposal's whole folder.",
      causes: 'The server never deleted a published proposal. Someone else made the commit.',
      nextStep: READ_THE_COMMIT,
    },
    'history.corrupt': {
      rules: { severity: 'error', acceptable: false, audit: 'passedOn' },
      title: 'A git object is damaged',
      meaning:
        "A git object is damaged, is too large, or does not hash to its id. In a data folder, an object that an unpublished record's branch lacks gets this too.",
      causes: 'A disk or a transfer failed, or someone altered the files in `.git`.',
      nextStep: FRESH_ARCHIVE,
    },
    'history.unexpectedCommit': {
      rules: { severity: 'error', acceptable: false, audit: 'passedOn' },
      title: 'The archive is not at the expected commit',
      meaning:
        "The copy's newest commit, HEAD, is not the one that `--expect-commit` names. Every other result is about the copy as it is, and says nothing of what it lacks.",
      causes:
        'The newest commits were dropped, and proposals, comments or votes with them. Or commits were added, the history was rewritten, or the copy has no git history.',
      nextStep:
        'If the archive grew, and is meant to, pin that commit with `--expect-ancestor` instead. Otherwise do not update the pin: clone the archive again from a source that you trust.',
    },
    'history.missingAncestor': {
      rules: { severity: 'error', acceptable: false, audit: 'passedOn' },
      title: 'The history lacks the expected ancestor',
      meaning:
        'The commit of `--expect-ancestor` is not among the first parents of HEAD, so the archive did more than grow.',
      causes:
        'Commits were dropped, the history was rewritten, or the clone is too shallow to tell.',
      nextStep:
        'Do not update the pin. Compare this copy with one that you trust, or use a full clone if it is shallow.',
    },
    'history.unpinned': {
      rules: { severity: 'error', acceptable: false, audit: 'passedOn' },
      title: 'The expected commit does not cover this',
      meaning:
        'You pinned a commit with `--expect-commit`, and part of the input cannot be compared with that commit.',
      causes:
        'Git lacks objects of a folder, as in a partial clone. Or a migration leaves the proposal out. Or a data folder holds live journal lines or unpublished records, which are in no published commit.',
      nextStep:
        'Verify a full clone or a whole migration. Of a data folder, give only `vetted/`, or leave out `--expect-commit`.',
    },
    'history.merge': {
      rules: { severity: 'warning', acceptable: true, audit: 'listed' },
      title: 'The history has a merge',
      meaning:
        'A commit is a merge, which the server never made. Only its first parent is followed.',
      causes: 'Someone ran `git pull` or `git merge` in a clone that had commits of its own.',
      nextStep: 'Clone the archive again from a source that you trust.',
    },
  },
} as const satisfies FindingTopic;
