/** Findings about how a vote was started, and about the outcome of a runoff. */
import type { FindingTopic } from './shape.js';
import { ALTERED, FRESH_COPY, NOTHING } from './phrases.js';

export const VOTING_TOPIC = {
  heading: 'Starts and outcomes of votes',
  findings: {
    'authorization.signature': {
      rules: { severity: 'error', acceptable: true, audit: 'listed' },
      title: 'An authorization is wrongly signed',
      meaning:
        "An authorization's signature does not fit the proposal's token, this version, and the action, which is to authorize or to revoke.",
      causes: 'The authorization was edited, or copied from another version.',
      nextStep: FRESH_COPY,
    },
    'authorization.missing': {
      rules: { severity: 'error', acceptable: true, audit: 'listed' },
      title: 'A vote without authorization',
      meaning: 'A vote was started with no authorization, or with one that was revoked.',
      causes:
        'The authorization was removed, or replaced by an earlier revocation. A test server from before 17 September 2018 asked for no authorization at all.',
      nextStep: `${FRESH_COPY} If the vote is older than 17 September 2018, \`--allow-errors\` keeps the proposal.`,
    },
    'authorization.otherKey': {
      rules: { severity: 'note', routine: true, audit: 'listed' },
      title: 'Authorized with another key',
      meaning: 'The key that authorized the vote is not the key that signed the proposal.',
      causes: 'Admins sign the authorizations of a runoff, and one user can hold several keys.',
      nextStep: NOTHING,
    },
    'voteStart.signature': {
      rules: { severity: 'error', acceptable: true, audit: 'listed' },
      title: "A vote start's signature is wrong",
      meaning: "The admin's signature does not fit the start of the vote.",
      causes: ALTERED,
      nextStep: FRESH_COPY,
    },
    'voteStart.version': {
      rules: { severity: 'error', acceptable: true, audit: 'listed' },
      title: 'A vote on another version',
      meaning:
        'The vote is for another version than the one that holds it, or a later version follows it. The server allowed no edit once a vote had started.',
      causes: "The vote's files were moved, or a version was added afterwards.",
      nextStep: FRESH_COPY,
    },
    'voteStart.missing': {
      rules: { severity: 'error', acceptable: true, audit: 'listed' },
      title: 'Votes without a start',
      meaning: 'A version has a snapshot or a ballot, but no vote start.',
      causes: 'The file that started the vote was removed.',
      nextStep: FRESH_COPY,
    },
    'voteStart.unsignedParameters': {
      rules: { severity: 'note', routine: true, audit: 'listed' },
      title: "A vote's terms were never signed",
      meaning:
        "The vote start has the old format, version 1, which signs only the proposal's token. Only git history protects its options, quorum and pass mark.",
      causes: 'All early votes were started in this format.',
      nextStep: NOTHING,
    },
    'snapshot.endHeight': {
      rules: { severity: 'warning', acceptable: true, audit: 'listed' },
      title: 'A vote ends at an unexpected block',
      meaning:
        "A vote should end at its starting block, plus its duration, plus the network's ticket maturity, which is the number of blocks before a new ticket can vote. This one does not.",
      causes: 'The archive is from another network than `--network`, or a height was edited.',
      nextStep:
        'If every vote has this warning, check `--network`. Otherwise compare the file with a fresh copy.',
    },
    'snapshot.mismatch': {
      rules: { severity: 'warning', acceptable: true, audit: 'passedOn' },
      title: 'The eligible tickets do not fit the chain',
      meaning:
        "The chain has another block at the snapshot's height, another number of tickets, or drew other tickets than this list would give. Or the block does not fit the date on which the vote started. The check `snapshot` then counts the vote as not checked. If a checkpoint vouches for those blocks, the outcome is `undetermined`.",
      causes:
        "The list was edited, or the server's view of the chain was wrong. No snapshot of mainnet has been compared with the chain yet, which is why this is only a warning.",
      nextStep:
        'Compare the block in the message with your own node. `--require snapshot` makes the run fail.',
    },
    'runoff.tie': {
      rules: { severity: 'warning', acceptable: true, audit: 'listed' },
      title: 'A runoff is tied',
      meaning: 'Several submissions share the lead in a runoff. None of them is approved.',
      causes: 'They passed with the same margin of yes over no votes.',
      nextStep: 'Look up what the old site announced, since the archive stores no outcome.',
    },
    'runoff.undetermined': {
      rules: { severity: 'note', routine: false, audit: 'listed' },
      title: "A runoff's winner is unknown",
      meaning:
        'A submission passes, but the runoff has errors or may be incomplete. A rival could have won, so the outcome is `undetermined`.',
      causes:
        'A rival is damaged, or the copy lacks it. Without git history, the rivals are not known.',
      nextStep: "Verify a full git clone, and mend the errors of the runoff's other submissions.",
    },
    'runoff.noWinner': {
      rules: { severity: 'note', routine: true, audit: 'listed' },
      title: 'A runoff has no winner',
      meaning: 'No submission wins the runoff.',
      causes:
        'None that is still public reached both the quorum and the pass mark with more yes than no votes.',
      nextStep: NOTHING,
    },
    'runoff.oldRuleDiffers': {
      rules: { severity: 'note', routine: false, audit: 'listed' },
      title: 'The old server ranked a runoff otherwise',
      meaning:
        'The winner here is the submission with the most yes minus no votes. The old server would have put another one first.',
      causes:
        'Where the option `yes` was listed first, the old server compared only the yes votes.',
      nextStep: 'Look up what the old site announced before you quote this outcome.',
    },
  },
} as const satisfies FindingTopic;
