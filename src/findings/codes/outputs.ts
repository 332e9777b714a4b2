/** Findings about what this tool wrote: migrations, conversions, proofs and renewals. */
import type { FindingTopic } from './shape.js';

const MIGRATE_AGAIN =
  'Get the folder again from whoever made it, or run `politeia-archive migrate` on the archive into a new folder.';

export const OUTPUT_TOPIC = {
  heading: 'Migrations and proofs',
  findings: {
    'output.modified': {
      rules: { severity: 'error', acceptable: false, audit: 'passedOn' },
      title: 'A migrated file was changed',
      meaning: "A file is not what the archive's original bytes give.",
      causes: 'It was edited or corrupted after the migration.',
      nextStep: MIGRATE_AGAIN,
    },
    'output.missing': {
      rules: { severity: 'error', acceptable: false, audit: 'passedOn' },
      title: 'A migrated file is missing',
      meaning: 'A file of the migration is not there.',
      causes: 'It was deleted, or the copy was cut short.',
      nextStep: MIGRATE_AGAIN,
    },
    'output.unexpected': {
      rules: { severity: 'error', acceptable: false, audit: 'passedOn' },
      title: 'A stray file in the migration',
      meaning: "A file lies among the migration's own, and is not one of them.",
      causes: 'It was put there after the migration.',
      nextStep: 'Move the file out of the folder, and run again.',
    },
    'output.invalid': {
      rules: { severity: 'error', acceptable: false, audit: 'passedOn' },
      title: 'The migration cannot be read',
      meaning:
        "The migration's manifest, report, history or originals cannot be read, so the check stopped. Nothing in the folder counts as verified.",
      causes: 'One of those files is missing, cut short or edited.',
      nextStep: MIGRATE_AGAIN,
    },
    'output.keyMismatch': {
      rules: { severity: 'error', acceptable: false, audit: 'passedOn' },
      title: 'The input names another key',
      meaning:
        'The folder or file names another key than the pinned one. A key that comes with the input is never trusted in its place.',
      causes:
        "It was made with another `--server-key` or `--identity`, or it is from today's Politeia, whose key is not the old server's. Or someone signed it anew.",
      nextStep:
        'Get the right key from a source that you trust, and pass it with `--server-key` or `--identity`.',
    },
    'output.partial': {
      rules: { severity: 'note', routine: false, audit: 'ignored' },
      title: 'The migration is incomplete or unconfirmed',
      meaning:
        'The migration leaves out proposals, or its report states things that the folder cannot confirm. The message names them.',
      causes:
        'It was made with `--token`, proposals had errors, or it was made with a key or evidence that this run lacks.',
      nextStep: 'For what is left out, verify the archive itself.',
    },
    'output.withErrors': {
      rules: { severity: 'error', acceptable: false, audit: 'passedOn' },
      title: 'A proposal was migrated with errors',
      meaning:
        'The migration marks the proposal as having errors, and its report does not say which.',
      causes:
        'It was written under `--allow-errors`, and one error stood for those of all proposals.',
      nextStep: MIGRATE_AGAIN,
    },
    'censorship.signature': {
      rules: { severity: 'error', acceptable: false, audit: 'passedOn' },
      title: "The server's record signature is wrong",
      meaning:
        "A censorship record is the server's signature of a version's merkle root and token. This one does not verify.",
      causes: 'The record was edited, or another server signed it.',
      nextStep:
        'Make sure that you pinned the key of the server that signed it. If you did, do not rely on the record.',
    },
    'timestamp.invalid': {
      rules: { severity: 'error', acceptable: false, audit: 'passedOn' },
      title: 'A timestamp does not fit its data',
      meaning:
        "A timestamp's proofs do not lead from its data to its root. A `--file` gets this too if dcrtime's proof lacks its digest, or lists it only as pending.",
      causes: 'The data or the proof was edited, or the proof is of another file.',
      nextStep: 'Do not rely on its date. Get the data and its timestamp again from their source.',
    },
    'proof.invalid': {
      rules: { severity: 'error', acceptable: false, audit: 'passedOn' },
      title: 'A proof does not hold',
      meaning: 'A proof file is malformed, or proves something other than its subject.',
      causes: 'The file was cut short or edited.',
      nextStep: 'Do not rely on it. Ask its sender to make it again with `politeia-archive prove`.',
    },
    'renewal.invalid': {
      rules: { severity: 'error', acceptable: false, audit: 'passedOn' },
      title: 'A renewal is damaged',
      meaning: 'A file under `renewal/` is altered, or does not belong there.',
      causes: 'It was edited or added after `anchor` wrote the folder.',
      nextStep:
        'Restore `renewal/` from a backup. A new run of `politeia-archive anchor` would give only a later date.',
    },
    'renewal.refused': {
      rules: { severity: 'error', acceptable: true, audit: 'passedOn' },
      title: "dcrtime's proof was refused",
      meaning: 'The proof that dcrtime sent did not verify, and was not stored.',
      causes: 'The dcrtime server, or something on the way to it, gave a wrong answer.',
      nextStep: "Check the server's address, and run `politeia-archive anchor` again.",
    },
    'renewal.superseded': {
      rules: { severity: 'note', routine: true, audit: 'ignored' },
      title: 'A renewal of an earlier migration',
      meaning:
        'A renewed tree is of an earlier migration in this folder. It still dates the objects that are unchanged.',
      causes: 'The folder was migrated again, from a newer archive or with other options.',
      nextStep: 'Keep it, and run `politeia-archive anchor` to date the changed objects.',
    },
    'renewal.uncovered': {
      rules: { severity: 'note', routine: false, audit: 'ignored' },
      title: 'Objects without a renewal',
      meaning: "Some of the migration's objects are in no renewed tree.",
      causes: 'They were added or changed after the last run of `anchor`.',
      nextStep: 'Run `politeia-archive anchor` again.',
    },
    'convert.changed': {
      rules: { severity: 'warning', acceptable: true, audit: 'passedOn' },
      title: "Changed for today's Politeia",
      meaning:
        "`convert` or `import` altered something so that today's Politeia takes it, or the import will differ from the archive. The message says how.",
      causes:
        "Today's Politeia has stricter rules than the old server had, or the copy lacks a fact.",
      nextStep: 'Read it before you import. `politeia-archive migrate` keeps the original.',
    },
    'convert.keptFile': {
      rules: { severity: 'warning', acceptable: false, audit: 'passedOn' },
      title: 'An earlier file may hold censored text',
      meaning:
        'The output folder has a file from an earlier run, which the importer will read. This run would have withheld text from it.',
      causes:
        'The earlier run had `--include-censored`, or was one of the Go tool, or read an older archive.',
      nextStep: 'Run again with `--overwrite`. If the proposal is left out, delete its file.',
    },
    'convert.dropped': {
      rules: { severity: 'warning', acceptable: true, audit: 'passedOn' },
      title: "Left out for today's Politeia",
      meaning: "`convert` or `import` left out something that today's Politeia cannot take.",
      causes: 'The new server or the Go importer has no place for it, or would stop at it.',
      nextStep: 'Read it before you import. `politeia-archive migrate` keeps what is left out.',
    },
  },
} as const satisfies FindingTopic;
