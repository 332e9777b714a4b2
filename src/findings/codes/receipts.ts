/** Findings about the server's receipts, and about one signature on two entries. */
import type { FindingTopic } from './shape.js';
import { FRESH_COPY, FULL_CLONE_FIRST, NOTHING_TO_MEND } from './phrases.js';
import { unlessVouched, VOUCHED } from './phrases.js';

export const RECEIPT_TOPIC = {
  heading: 'Receipts and signatures',
  findings: {
    'receipt.invalid': {
      rules: { severity: 'error', acceptable: true, audit: 'listed' },
      title: "The server's receipt is wrong",
      meaning:
        'A receipt does not verify under the pinned key, so nothing shows that the server accepted the entry.',
      causes: 'The entry was added by someone else, or its signature or receipt was changed.',
      nextStep: FRESH_COPY,
    },
    'receipt.wrongKey': {
      rules: { severity: 'error', acceptable: false, audit: 'listed' },
      title: 'No receipt fits the key',
      meaning:
        'No receipt at all verifies under the pinned key. This one error takes the place of every `receipt.invalid`.',
      causes: 'The network or the key is probably wrong. Otherwise, all of the data is forged.',
      nextStep:
        'Name the network with `--network`, or give the key of the server that wrote the data with `--server-key`.',
    },
    'signature.reused': {
      rules: { severity: 'error', acceptable: true, audit: 'listedLater' },
      title: 'One signature on two entries',
      meaning:
        "One signature stands on two different entries. Politeia's signed texts have no separators and do not name their kind, so a like's signature can also fit a comment. A receipt fits any entry that has its signature.",
      causes: `Someone made a new entry out of a real one. ${unlessVouched('signature.shared')}`,
      nextStep: FULL_CLONE_FIRST,
    },
    'signature.shared': {
      rules: {
        severity: 'warning',
        acceptable: true,
        audit: 'listedLater',
        unlessVouched: 'signature.reused',
      },
      title: 'Two real entries signed alike',
      meaning: `One signature stands on this entry and on a different one. ${VOUCHED}`,
      causes:
        'One user liked a comment, and also replied "1" to it. The signed text is the same for both.',
      nextStep: NOTHING_TO_MEND,
    },
  },
} as const satisfies FindingTopic;
