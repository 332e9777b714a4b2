/** Findings about a proposal's files, versions and status. */
import type { FindingTopic } from './shape.js';
import { ALTERED, FRESH_COPY, FULL_CLONE_FIRST, NOTHING } from './phrases.js';
import { unlessVouched, VOUCHED } from './phrases.js';

const AMBIGUOUS_ROOT =
  'Other files would give the same merkle root as these. That happens when the last file is there twice. It also happens when a file is 64 bytes that are no text, as an inner node of a merkle tree is.';

export const RECORD_TOPIC = {
  heading: 'Files and records',
  findings: {
    'file.missing': {
      rules: { severity: 'error', acceptable: true, audit: 'listed' },
      title: 'A needed file is missing',
      meaning:
        'A version lacks a file that it needs, such as its `recordmetadata.json`, or the list of eligible tickets of a started vote.',
      causes: 'The copy was cut short, or the file was deleted.',
      nextStep: FRESH_COPY,
    },
    'file.invalid': {
      rules: { severity: 'error', acceptable: true, audit: 'listed' },
      title: 'A file cannot be understood',
      meaning:
        'A file cannot be parsed, or does not hold what the server wrote into such files. A file in a subfolder of `payload/` gets this too, because no signature covers it.',
      causes: 'The file was cut short, edited by hand, or saved in another encoding.',
      nextStep: FRESH_COPY,
    },
    'file.unreadable': {
      rules: { severity: 'error', acceptable: false, audit: 'listed' },
      title: 'A file cannot be opened',
      meaning: 'The system refuses to read a file, so nothing in it was checked.',
      causes: 'You lack the permission to read it, or the disk has a fault.',
      nextStep: 'Mend the cause that the message gives, and run again.',
    },
    'file.unsafe': {
      rules: { severity: 'error', acceptable: false, audit: 'listed' },
      title: 'A link or special file',
      meaning:
        'The archive holds a symbolic link, a pipe or a device, or a folder whose name has a line break or is not UTF-8. It is not followed or opened.',
      causes: 'The server never wrote such a thing. A person or a copying tool put it there.',
      nextStep: 'Put the real file in its place, or get a fresh copy.',
    },
    'file.unknown': {
      rules: { severity: 'warning', acceptable: true, audit: 'listed' },
      title: 'A file that the server never wrote',
      meaning: 'The server wrote no file of this name. It is kept, but not interpreted.',
      causes: "Someone's notes, or an editor's backup, were left in the archive.",
      nextStep: 'Look at the file. If it does not belong there, remove it from your copy.',
    },
    'limit.exceeded': {
      rules: { severity: 'error', acceptable: false, audit: 'listed' },
      title: 'Too large to read',
      meaning:
        'A file or folder passes one of the limits on size, number and depth, so it was not read. The message names the limit.',
      causes:
        'The limits lie far above what real archives hold. The copy is corrupt, or something else was put into it.',
      nextStep: FRESH_COPY,
    },
    'network.mismatch': {
      rules: { severity: 'error', acceptable: true, audit: 'listed' },
      title: 'Data of another network',
      meaning: 'The data is from another network than `--network` names. The default is mainnet.',
      causes: 'The archive is from a test network or a fork, and `--network` was left out.',
      nextStep: 'If you expect that other network, name it with `--network`.',
    },
    'token.mismatch': {
      rules: { severity: 'error', acceptable: true, audit: 'listed' },
      title: 'An entry of another proposal',
      meaning: 'An entry names another proposal than the one whose folder it lies in.',
      causes: 'A folder was renamed, or a file or line was copied from another proposal.',
      nextStep: FRESH_COPY,
    },
    'token.collision': {
      rules: { severity: 'error', acceptable: true, audit: 'listed' },
      title: 'Two tokens begin alike',
      meaning:
        "Two tokens share their first 16 digits. Today's Politeia uses those digits as the whole token, the v2 token, so it could not tell the two apart.",
      causes: 'Tokens are random, so chance is most unlikely. A folder was probably copied.',
      nextStep: 'Compare the two folders with a fresh copy. Neither is migrated while both exist.',
    },
    'version.gap': {
      rules: { severity: 'error', acceptable: true, audit: 'listed' },
      title: 'A version is missing',
      meaning: 'Version folders are numbered from 1 with no gap, and one is not there.',
      causes: 'The copy was cut short, or the folder was deleted.',
      nextStep: FRESH_COPY,
    },
    'merkle.mismatch': {
      rules: { severity: 'error', acceptable: true, audit: 'listed' },
      title: "A proposal's files were changed",
      meaning:
        "The files in `payload/` do not hash to the merkle root in the version's `recordmetadata.json`. They are not the files that the author signed.",
      causes:
        'A file was edited, added or removed. Rarely, a crash of the server left a file behind.',
      nextStep: FRESH_COPY,
    },
    'merkle.ambiguous': {
      rules: { severity: 'error', acceptable: true, audit: 'listedLater' },
      title: 'Other files give the same root',
      meaning: `${AMBIGUOUS_ROOT} So the author may have signed other files.`,
      causes: `Someone may have changed the files in a way that keeps their root. ${unlessVouched('merkle.coincidence')}`,
      nextStep: FULL_CLONE_FIRST,
    },
    'merkle.coincidence': {
      rules: {
        severity: 'note',
        routine: true,
        audit: 'listedLater',
        unlessVouched: 'merkle.ambiguous',
      },
      title: 'A harmless likeness of roots',
      meaning: `${AMBIGUOUS_ROOT} ${VOUCHED}`,
      causes: 'The author uploaded one file twice, or a file that happens to be 64 bytes long.',
      nextStep: NOTHING,
    },
    'author.signature': {
      rules: { severity: 'error', acceptable: true, audit: 'listed' },
      title: "The author's signature is wrong",
      meaning:
        "The author's signature does not fit the version's merkle root and the author's key.",
      causes: `The files or the signature were changed. Or the old server kept an attachment that the author had removed. Where git history and a confirmed anchor show that, the finding is \`author.unsignedFile\` instead.`,
      nextStep: FRESH_COPY,
    },
    'author.unsignedFile': {
      rules: {
        severity: 'warning',
        acceptable: true,
        audit: 'listed',
        unlessVouched: 'author.signature',
      },
      title: 'A file that the author did not sign',
      meaning: `The author's signature covers only some of the version's files. ${VOUCHED} The file is migrated, and the check \`author\` counts the version as failed.`,
      causes:
        'Until February 2019, an edit after a restart of the server did not delete an attachment that the author had removed.',
      nextStep: 'Do not take the files that the message names for part of what the author signed.',
    },
    'name.mismatch': {
      rules: { severity: 'error', acceptable: true, audit: 'listed' },
      title: 'The name is not the signed one',
      meaning:
        "The proposal's name in stream 0, which nobody signed, is not the first line of `index.md`, which the author did sign.",
      causes: ALTERED,
      nextStep: FRESH_COPY,
    },
    'stream.unknown': {
      rules: { severity: 'note', routine: true, audit: 'listed' },
      title: 'Metadata of an unknown kind',
      meaning:
        'A stream has a number that proposals do not use. It is carried through to a migration, but not interpreted.',
      causes: 'The server let its clients store metadata of their own.',
      nextStep: NOTHING,
    },
    'status.mismatch': {
      rules: { severity: 'error', acceptable: true, audit: 'listed' },
      title: 'The status has no matching change',
      meaning:
        "The record's status, such as public or archived, does not follow from its list of status changes. In a data folder, an unpublished record can only be version 1, and unreviewed or censored.",
      causes:
        'The status was edited, or a status change was removed. Rarely, an edit reached the server just as the proposal was archived.',
      nextStep: FRESH_COPY,
    },
    'statusChange.signature': {
      rules: { severity: 'error', acceptable: true, audit: 'listed' },
      title: "A status change's signature is wrong",
      meaning:
        "A status change's signature does not fit the proposal's token, the new status and the message.",
      causes: ALTERED,
      nextStep: FRESH_COPY,
    },
    'statusChange.diverged': {
      rules: { severity: 'error', acceptable: true, audit: 'listed' },
      title: 'Versions disagree on past statuses',
      meaning:
        'Each version repeats the status changes of the version before it. This one does not.',
      causes: 'The list was edited in one of the two versions.',
      nextStep: FRESH_COPY,
    },
    'link.unresolved': {
      rules: { severity: 'error', acceptable: true, audit: 'listed' },
      title: 'A link leads to no RFP',
      meaning:
        'A proposal can answer a request for proposals (RFP), and then links to it. This link leads to no RFP, or the proposal is in a runoff vote and has no link.',
      causes: "The RFP's folder was removed, or the link was edited.",
      nextStep: FRESH_COPY,
    },
  },
} as const satisfies FindingTopic;
