/** Findings of `import` and `compare`. */
import type { FindingTopic } from './shape.js';

const IMPORT_AGAIN = 'Do not open the site. Empty both databases, and import again.';
const CAUSES =
  'The import was of another folder or had other `--evidence`, or it did not finish. Or politeiad was not started with `--fsck` after it.';

export const LIVE_SERVER_TOPIC = {
  heading: 'The new server',
  findings: {
    'import.root': {
      rules: { severity: 'error', acceptable: false, audit: 'passedOn' },
      title: 'An imported tree has another root',
      meaning: "The tree that Trillian's signer built is not the one that was queued.",
      causes: 'Another program wrote to the tree during the import, or the database is damaged.',
      nextStep: IMPORT_AGAIN,
    },
    'compare.missing': {
      rules: { severity: 'error', acceptable: false, audit: 'passedOn' },
      title: 'The server lacks something',
      meaning:
        'The migration has a record, version, comment or vote that the server does not give.',
      causes: CAUSES,
      nextStep: `Start politeiad with \`--fsck\`, and compare again. If the error stays, import again into empty databases.`,
    },
    'compare.differs': {
      rules: { severity: 'error', acceptable: false, audit: 'passedOn' },
      title: 'The server says something else',
      meaning:
        'The server gives an item with other content than the migration has. The message names the fields.',
      causes: `${CAUSES} On an open site, users change scores and statuses too.`,
      nextStep:
        "Read the import's warnings about that proposal. If none explains it, import again into empty databases.",
    },
    'compare.extra': {
      rules: { severity: 'warning', acceptable: true, audit: 'passedOn' },
      title: 'The server has more',
      meaning: 'The server has records, versions, comments or votes that the migration lacks.',
      causes: 'The site has been used since the import, or a proposal was imported twice.',
      nextStep: 'If nobody has used the site yet, find out where they came from.',
    },
    'compare.goImporter': {
      rules: { severity: 'note', routine: false, audit: 'ignored' },
      title: 'What the Go importer drops',
      meaning:
        '`legacypoliteia import` keeps only the latest version, blanks every signature, and gives new tokens. That is no damage.',
      causes: 'The records came through `convert`.',
      nextStep:
        'Keep the migration, which has all of it. Use `--redirects` to keep the old links working.',
    },
  },
} as const satisfies FindingTopic;
