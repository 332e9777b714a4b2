/** Findings about single votes. */
import type { FindingTopic } from './shape.js';
import { ALTERED, FRESH_COPY, FULL_CLONE_FIRST, NOTHING_TO_MEND } from './phrases.js';
import { unlessVouched } from './phrases.js';

const NOT_IN_SNAPSHOT = "The vote's ticket is not in the snapshot, the list of eligible tickets.";

export const BALLOT_TOPIC = {
  heading: 'Ballots',
  findings: {
    'vote.signature': {
      rules: { severity: 'error', acceptable: true, audit: 'listed' },
      title: "A vote's signature is malformed",
      meaning: "No key can be recovered from a vote's signature.",
      causes: ALTERED,
      nextStep: FRESH_COPY,
    },
    'vote.wrongSigner': {
      rules: { severity: 'error', acceptable: true, audit: 'listed' },
      title: "Not signed by the ticket's owner",
      meaning: "The vote's signer is not the owner that the ticket's transaction names.",
      causes:
        "The vote's choice or ticket was changed, after which its signature gives some other key. Or the vote was made up.",
      nextStep: FRESH_COPY,
    },
    'vote.signerConflict': {
      rules: { severity: 'error', acceptable: true, audit: 'listed' },
      title: 'One ticket has two signers',
      meaning:
        "One ticket's votes give different keys, though a ticket has one owner. If exactly one key recurs, the votes with the other keys fail. Otherwise all of the ticket's votes do.",
      causes:
        "One vote's choice or ticket was changed, after which its signature gives some other key.",
      nextStep:
        "Run `politeia-archive lookup` and pass `--evidence`. The ticket's transaction shows which vote is true.",
    },
    'vote.ineligible': {
      rules: { severity: 'error', acceptable: true, audit: 'listed' },
      title: 'A ticket that could not vote',
      meaning: NOT_IN_SNAPSHOT,
      causes: `The vote was added, or the snapshot was edited. ${unlessVouched('vote.outsideSnapshot')}`,
      nextStep: FULL_CLONE_FIRST,
    },
    'vote.outsideSnapshot': {
      rules: {
        severity: 'warning',
        acceptable: true,
        audit: 'listed',
        unlessVouched: 'vote.ineligible',
      },
      title: 'The server took an ineligible vote',
      meaning: `${NOT_IN_SNAPSHOT} Git history and a confirmed anchor show that the old server accepted the vote. It counts in the tally, as it did then, and the check \`eligibility\` counts it as failed.`,
      causes: 'The server did not look at the snapshot until June 2019.',
      nextStep: NOTHING_TO_MEND,
    },
    'vote.invalidBit': {
      rules: { severity: 'error', acceptable: true, audit: 'listed' },
      title: 'A vote for no option',
      meaning: "None of the vote's options has this vote bit.",
      causes: "The vote's choice, or the list of options, was edited.",
      nextStep: FRESH_COPY,
    },
    'vote.uncountedBit': {
      rules: { severity: 'warning', acceptable: true, audit: 'listed' },
      title: 'A vote that was never counted',
      meaning:
        "The vote bit is an option's in another spelling, such as `01` for `1`. The server accepted such votes and never counted them, and they are not counted here.",
      causes: "The voter's program spelled the number in an unusual way.",
      nextStep: NOTHING_TO_MEND,
    },
    'vote.duplicate': {
      rules: { severity: 'warning', acceptable: true, audit: 'listed' },
      title: 'A ticket votes again',
      meaning: 'A ticket votes more than once on one proposal. Its first vote counts.',
      causes: 'The server accepted a repeated vote.',
      nextStep: NOTHING_TO_MEND,
    },
  },
} as const satisfies FindingTopic;
