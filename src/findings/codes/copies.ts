/** Findings about the state of a copy of the archive. */
import type { FindingTopic } from './shape.js';

export const COPY_TOPIC = {
  heading: 'The copy',
  findings: {
    'copy.repaired': {
      rules: { severity: 'warning', acceptable: true, audit: 'ignored' },
      title: 'Files were repaired in memory',
      meaning:
        'Line ends, byte-order marks or file names were restored in memory before the checks. The files on disk were not touched.',
      causes: "Git's `core.autocrlf` on Windows, an editor, or a file system changed them.",
      nextStep:
        'The results stand. For an exact copy, clone again with `git clone -c core.autocrlf=false`.',
    },
    'copy.extraFile': {
      rules: { severity: 'warning', acceptable: true, audit: 'ignored' },
      title: 'Something else lies beside the data',
      meaning: 'Something lies beside the archive or the migration, and was not read.',
      causes: 'Someone put a file, a folder or a branch of their own there.',
      nextStep: 'Do not take it for verified. Move it elsewhere to be rid of the warning.',
    },
    'copy.partial': {
      rules: { severity: 'warning', acceptable: false, audit: 'passedOn' },
      title: 'The copy lacks a proposal',
      meaning:
        "The copy lacks a proposal's files, or the request for proposals (RFP) that a proposal links to. What is lacking was not checked.",
      causes: 'The clone is partial and sparse, or only some proposals were copied or migrated.',
      nextStep: 'Use a full git clone, or a migration of the whole archive.',
    },
    'copy.incompleteHistory': {
      rules: { severity: 'warning', acceptable: false, audit: 'passedOn' },
      title: 'The git history is incomplete',
      meaning:
        'The clone is shallow or lacks objects, so some files cannot be followed through history or tied to an anchor.',
      causes: 'It was cloned with `--depth` or `--filter`. Most CI systems fetch only one commit.',
      nextStep:
        'Run `git fetch --unshallow`, or clone again without `--filter`. In GitHub Actions, check out with `fetch-depth: 0`.',
    },
    'copy.historyUnreadable': {
      rules: { severity: 'warning', acceptable: false, audit: 'passedOn' },
      title: 'Git cannot read the history',
      meaning: 'There is a repository, but git cannot or will not read it. No history was checked.',
      causes:
        'Git is not installed, the clone is damaged, or it belongs to another user, which git calls "dubious ownership".',
      nextStep:
        "Install git, or clone again. For another user's clone that you trust, add it to git's `safe.directory`.",
    },
    'copy.selection': {
      rules: { severity: 'note', routine: false, audit: 'ignored' },
      title: 'Only some proposals were read',
      meaning:
        'Only some proposals were read, so signatures were compared only among those. Without history or evidence, a vote copied from another proposal would go unseen.',
      causes: "You passed `--token`, or named one proposal's folder.",
      nextStep: 'For the strongest result, verify the whole archive.',
    },
  },
} as const satisfies FindingTopic;
