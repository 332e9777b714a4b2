/**
 * Each is a case with one fact changed, where the place and the bytes of a known finding stay the
 * same. The release that wrote version 1 refused each as a new finding.
 */
import { appendFileSync, cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { commentLine, git, likeLine } from '../../builder/index.js';
import { put } from '../archives.js';
import { filesIn } from '../folders.js';
import { CASES, type CaseName } from './cases.js';
import { commitOnDisk, replaceIn } from './input.js';

type Input = { args: string[] };
/** `finding` is the code and the place of the new finding. */
type FurtherFault = [
  what: string,
  of: CaseName,
  finding: RegExp,
  build: () => Input | Promise<Input>,
];

function after<Made>(build: () => Made | Promise<Made>, change: (made: Made) => unknown) {
  return async () => {
    const made = await build();
    change(made);
    return made;
  };
}

/** Comment 6 stays as it is, on line 3. */
const renumbering = (id: number) =>
  after(CASES.files, ({ archive, server, odd }) =>
    replaceIn(archive, server.journalPath(odd, 'comments'), /(?<="commentid":")2/g, `${id}`),
  );

const furtherComment = () =>
  CASES.convert(({ server, odd }) => {
    const line = commentLine(server.signing(odd, server.admin), '11', '0', 'One more');
    server.appendToJournal(odd, 'comments', line);
  });

export const FURTHER_FAULTS: FurtherFault[] = [
  ['a wider gap of comment ids', 'files', /^comment.sequence .*:3$/, renumbering(20)],
  ['another gap of comment ids', 'files', /^comment.sequence .*:3$/, renumbering(4)],
  [
    'another count of repaired files',
    'files',
    /^copy.repaired/,
    after(CASES.files, ({ archive, voted }) =>
      replaceIn(archive, `${voted}/1/recordmetadata.json`, '\n', '\r\n'),
    ),
  ],
  [
    'as many repaired names as texts',
    'files',
    /^copy.repaired/,
    after(CASES.files, ({ archive, voted }) => put(join(archive, voted, '1/the\u0301.txt'), '')),
  ],
  [
    'a journal that diverges from a later copy',
    'files',
    /^journal.diverged/,
    after(CASES.files, ({ archive, edited }) =>
      cpSync(join(archive, edited, '2'), join(archive, edited, '3'), { recursive: true }),
    ),
  ],
  [
    'a further rewrite of a journal',
    'history',
    /^history.journalRewritten/,
    () => CASES.history({ rewrites: 3 }),
  ],
  [
    'an earlier rewrite of a journal',
    'history',
    /^history.journalRewritten/,
    () => CASES.history({ rewrites: 1 }),
  ],
  [
    'another merge commit',
    'history',
    /^history.merge/,
    after(CASES.history, ({ archive }) => {
      git(archive, 'update-ref', 'HEAD', 'HEAD^');
      commitOnDisk(archive, ['HEAD', 'HEAD~3']);
    }),
  ],
  [
    'a proposal that another commit deleted',
    'history',
    /^history.proposalVanished/,
    () => CASES.history({ deletion: 'Other damage' }),
  ],
  [
    'an anchor that is out of order with another time',
    'history',
    /^anchor.outOfOrder/,
    after(CASES.history, ({ archive, anchors }) => {
      const time = anchors[3].confirmation!.chainTime;
      replaceIn(archive, 'anchor_audit_trail.txt', new RegExp(`^${time}`, 'gm'), `${time + 12}`);
    }),
  ],
  ['another ticket pool', 'chain', /^snapshot.mismatch/, () => CASES.chain({ pool: 10 })],
  [
    'a tie of fewer',
    'mistakes',
    /^runoff.tie/,
    () => CASES.mistakes(({ server, rivals, tickets }) => server.vote(rivals[0], tickets[1], 'no')),
  ],
  [
    'another sign of a stopped server',
    'data-folder',
    /^copy.interrupted/,
    after(CASES['data-folder'], ({ unvetted, tokens }) => {
      git(unvetted, 'branch', '-m', `${tokens.voted}_tmp`, tokens.voted);
    }),
  ],
  [
    'a further part that is unreadable',
    'vetted-alone',
    /^copy.unreadPart/,
    after(CASES['vetted-alone'], ({ journals }) => {
      rmSync(journals, { recursive: true });
      put(journals, 'No folder');
    }),
  ],
  [
    'as many unread journals as records',
    'vetted-alone',
    /^copy.unreadPart/,
    after(CASES['vetted-alone'], ({ journals, tokens }) => {
      for (const token of [tokens.voted, tokens.fresh])
        appendFileSync(join(journals, token, 'comments.journal'), 'More\n');
    }),
  ],
  [
    'as many lost versions as authorizations',
    'convert',
    /^convert.dropped$/,
    () => CASES.convert(({ server, rfp }) => server.edit(rfp, { text: 'Again' })),
  ],
  [
    'more likes that cancel out',
    'convert',
    /^convert.dropped .*:12$/,
    () =>
      CASES.convert(({ server, odd }) => {
        const like = likeLine(server.signing(odd, server.admin), '8', '1');
        server.appendToJournal(odd, 'comments', like.repeat(3));
      }),
  ],
  ['another new id of a comment', 'convert', /^convert.changed .*:6$/, furtherComment],
  ['another number of listed comments', 'convert', /^convert.dropped .*:6$/, furtherComment],
  [
    'a renewal that is dated earlier still',
    'check',
    /^anchor.backdated renewal.archive/,
    after(CASES.check, ({ folder, time }) => {
      for (const path of filesIn(folder).filter((name) => name.endsWith('tree.json')))
        replaceIn(folder, path, `${time}`, `${time - 86_400}`);
    }),
  ],
];
