/** Findings about a server's own data folder. */
import type { FindingTopic } from './shape.js';

const SEE_WHERE =
  'Run `politeia-archive verify` with `--include-unpublished` to see them. Keep that output private.';
const NOT_NAMED = 'They are only counted, because the token of such a record was the key to it.';

export const DATA_FOLDER_TOPIC = {
  heading: "A server's data folder",
  findings: {
    'journal.live': {
      rules: { severity: 'note', routine: true, audit: 'listedLater' },
      title: 'Journal lines that git lacks',
      meaning:
        'A live journal ends with comments or votes that no commit and no anchor holds. They are checked and counted like any others, but nothing dates them, and nothing would show that one was removed.',
      causes: 'The server stopped before its next hourly commit, or that commit failed.',
      nextStep: 'Keep the data folder, since the public archive lacks these lines.',
    },
    'journal.liveDiverged': {
      rules: { severity: 'error', acceptable: false, audit: 'listedLater' },
      title: "A live journal disagrees with git's copy",
      meaning:
        "A live journal must begin with git's copy of it. This one differs on the line given, or is cut short or missing.",
      causes: '`journals/` is from an older backup than `vetted/`, or one of the two was edited.',
      nextStep:
        'Copy the whole data folder again, with the server stopped. To verify only what git has, give `vetted/`.',
    },
    'copy.interrupted': {
      rules: { severity: 'warning', acceptable: true, audit: 'passedOn' },
      title: 'The server stopped in mid-work',
      meaning:
        'The data folder shows work that the server began and did not finish. What it had not committed was not read.',
      causes: 'The server was killed, or the folder was copied while it ran.',
      nextStep: 'If the server still runs, stop it and copy the folder again.',
    },
    'copy.missingPart': {
      rules: { severity: 'warning', acceptable: true, audit: 'passedOn' },
      title: 'The data folder lacks a part',
      meaning:
        'One of `vetted/`, `unvetted/` and `journals/` is not there. The message says what may be lost with it.',
      causes: 'The backup or the copy left it out.',
      nextStep: "Get the missing part from the server's disk or from a backup of the same time.",
    },
    'copy.unreadPart': {
      rules: { severity: 'warning', acceptable: true, audit: 'passedOn' },
      title: 'Only vetted/ was read',
      meaning:
        'You named `vetted/`, and the data folder around it has more: unpublished records, journal lines that git lacks, or parts that cannot be read.',
      causes: 'The path ends in `vetted`.',
      nextStep: 'To take all of it, name the data folder itself.',
    },
    'copy.damagedPart': {
      rules: { severity: 'error', acceptable: false, audit: 'passedOn' },
      title: 'A part of the data folder is damaged',
      meaning:
        'A part of the data folder cannot be read, or does not fit the others. Records, comments or votes in it may be lost.',
      causes:
        'The parts are from backups of different times, a folder was replaced by a link, or you lack the permission to read it.',
      nextStep:
        'Copy the whole data folder again, with the server stopped. To verify only what was published, give `vetted/`.',
    },
    'copy.lastCommentId': {
      rules: { severity: 'warning', acceptable: true, audit: 'passedOn' },
      title: 'The last comments may be lost',
      meaning:
        "The server's counter, `commentid.txt`, has a higher comment id than any in the journal.",
      causes: 'The server failed to write a comment, or the journal has lost its end.',
      nextStep: 'Compare the journal with a backup, if you have one.',
    },
    'copy.identityFile': {
      rules: { severity: 'note', routine: false, audit: 'ignored' },
      title: "The server's key was not used",
      meaning:
        "The server's `identity.json` lies with its data, and was not used. A key that comes with the data cannot vouch for that data, so the receipts were not checked.",
      causes: 'No key is built in for this network, and `--server-key` was not given.',
      nextStep: 'If you trust that file, name it with `--server-key`.',
    },
    'unpublished.error': {
      rules: { severity: 'error', acceptable: false, audit: 'passedOn' },
      title: 'Unpublished records have errors',
      meaning: `Records that the server never published have errors. ${NOT_NAMED}`,
      causes: 'Any error can lie behind this one.',
      nextStep: SEE_WHERE,
    },
    'unpublished.warning': {
      rules: { severity: 'warning', acceptable: false, audit: 'passedOn' },
      title: 'Unpublished records have warnings',
      meaning: `Records that the server never published have warnings. ${NOT_NAMED}`,
      causes: 'Any warning can lie behind this one.',
      nextStep: SEE_WHERE,
    },
  },
} as const satisfies FindingTopic;
