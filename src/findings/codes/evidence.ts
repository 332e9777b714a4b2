/** Findings about the evidence, and about what the user demanded of a run. */
import type { FindingTopic } from './shape.js';

export const EVIDENCE_TOPIC = {
  heading: 'Evidence and your demands',
  findings: {
    'evidence.invalid': {
      rules: { severity: 'error', acceptable: false, audit: 'passedOn' },
      title: 'The evidence is damaged',
      meaning:
        'A line of the evidence is malformed, or is not the transaction that it claims to be.',
      causes: 'A file in the evidence folder was cut short or edited.',
      nextStep: 'Run `politeia-archive lookup` again.',
    },
    'evidence.mismatch': {
      rules: { severity: 'error', acceptable: false, audit: 'passedOn' },
      title: 'The evidence does not support the input',
      meaning:
        '`--evidence` lacks the transaction of a timestamp in a proof or a bundle. Or it does not give a key to the user that a migration names.',
      causes: 'The evidence was collected for something else, or the input was altered.',
      nextStep:
        'Collect the evidence for this input with `politeia-archive lookup`. If the error stays, do not rely on the input.',
    },
    'evidence.block': {
      rules: { severity: 'error', acceptable: false, audit: 'passedOn' },
      title: 'A block does not fit the chain',
      meaning:
        "A block header does not link to its neighbour, a transaction's merkle branch does not reach its block's root, or a block is of a side chain.",
      causes:
        'The evidence was edited, its source was on another chain, or a `--checkpoint` is wrong.',
      nextStep:
        'Check any `--checkpoint`, and run `politeia-archive lookup` again at a node that you trust.',
    },
    'evidence.unlinked': {
      rules: { severity: 'note', routine: false, audit: 'ignored' },
      title: 'A block is linked to no checkpoint',
      meaning:
        "No headers link a timestamp's block to a checkpoint, so the block was not checked. The message gives its height and hash.",
      causes: 'The block is newer than the last built-in checkpoint, or the network has none.',
      nextStep:
        'Compare the hash with a node or a block explorer, and give it as `--checkpoint`. With an archive, you can instead give a newer one to `lookup` and to this command.',
    },
    'evidence.carried': {
      rules: { severity: 'note', routine: false, audit: 'ignored' },
      title: 'The input brought its own evidence',
      meaning:
        'The transactions that were used came with the input itself. They show that the input agrees with itself, and not that they were ever mined.',
      causes: 'A migration or a proof carries evidence, and you passed no `--evidence`.',
      nextStep:
        "Look a proof's transaction and ticket up in a block explorer. For a migration, collect your own evidence with `politeia-archive lookup`, and pass `--evidence`.",
    },
    'evidence.users': {
      rules: { severity: 'note', routine: false, audit: 'ignored' },
      title: "The migration's users are not confirmed",
      meaning:
        '`--evidence` has no users, so they are as the migration names them. Or it knows users that the migration does not, whose comment scores can then count one person twice.',
      causes: 'The migration was made with other evidence than this run has.',
      nextStep: 'Collect evidence that has the users, and migrate again with it.',
    },
    'evidence.outranked': {
      rules: { severity: 'note', routine: false, audit: 'ignored' },
      title: 'Timestamps may name weaker anchors',
      meaning:
        "This run's evidence confirms only some anchors, and the migration's timestamps may name others.",
      causes: 'The migration was made with less evidence, or with none.',
      nextStep: 'Migrate again with this evidence.',
    },
    'check.required': {
      rules: { severity: 'error', acceptable: false, audit: 'passedOn' },
      title: 'A required check was not completed',
      meaning:
        'A check that `--require` names left something not checked, or does not apply to this input.',
      causes: 'The run lacks what the check needs: git history, a key or evidence.',
      nextStep: 'Supply what the message asks for, or take that check out of `--require`.',
    },
    'check.wrongTrust': {
      rules: { severity: 'note', routine: false, audit: 'ignored' },
      title: 'The network or key seems wrong',
      meaning:
        'The whole archive fits another network or key than the pinned one. The other findings probably come from that, and not from damage.',
      causes: '`--network` was left out, and its default is mainnet. Or `--server-key` is wrong.',
      nextStep: 'Run again with the `--network` or `--server-key` that the message suggests.',
    },
  },
} as const satisfies FindingTopic;
