/** Changes to an archive's files, each with the row of SECURITY.md that admits it, if one does. */
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { commentLine, journalLine } from '../../builder/index.js';
import { filesIn } from '../folders.js';
import { mutateValue } from '../mutate.js';
import type { Facts, World } from './world.js';

export interface Dice {
  number(): number;
  pick<T>(items: readonly T[]): T;
}

export interface Admission {
  /** Words from the row's first cell. */
  row: string;
  affects: (keyof Facts)[];
  /** A pin that finds it even without history. */
  foundWith?: 'key' | 'evidence';
  /** It only adds lines, as the server did, so history finds nothing in such a commit. */
  appends?: boolean;
}

export interface FileAlteration {
  name: string;
  admitted?: Admission;
  apply(archive: string, world: World, dice: Dice): void;
}

const VOTE: (keyof Facts)[] = ['vote', 'outcome'];
const DISCUSSION: (keyof Facts)[] = ['comments', 'scores'];
export const EVERYTHING: (keyof Facts)[] = ['name', 'status', 'files', ...DISCUSSION, ...VOTE];

function pathsIn(archive: string, pattern: RegExp): string[] {
  return filesIn(archive)
    .filter((path) => !path.startsWith('.git') && pattern.test(path))
    .map((path) => join(archive, path));
}

function rewrite(pattern: RegExp, change: (text: string, world: World, dice: Dice) => string) {
  return (archive: string, world: World, dice: Dice) => {
    const path = dice.pick(pathsIn(archive, pattern));
    fs.writeFileSync(path, change(fs.readFileSync(path, 'latin1'), world, dice), 'latin1');
  };
}

function lines(journal: string, change: (lines: string[], world: World, dice: Dice) => string[]) {
  return rewrite(new RegExp(`${journal}\\.journal$`), (text, world, dice) =>
    change(text.split(/(?<=\n)/), world, dice).join(''),
  );
}

function remove(pattern: RegExp) {
  return (archive: string, _: World, dice: Dice) => fs.rmSync(dice.pick(pathsIn(archive, pattern)));
}

const entryOf = (line: string) => JSON.parse(line.slice(line.indexOf('}{') + 1));
const likeIn = (all: string[], dice: Dice) => dice.pick(all.filter((l) => l.includes('addlike')));
const idleTicket = ({ server }: World, dice: Dice) => dice.pick(server.tickets.slice(7)).id;
const withTicket = (line: string, id: string) => line.replace(/(?<="ticket":")\w+/, id);

function likeAs(action: string, line: string, fields: object): string {
  const { token, signature, publickey, receipt, timestamp } = entryOf(line);
  return journalLine(action, { token, signature, publickey, receipt, timestamp, ...fields });
}

function replacing(change: (line: string, world: World, dice: Dice) => string, marker = '') {
  return (all: string[], world: World, dice: Dice) => {
    const chosen = dice.pick(all.filter((line) => line.includes(marker)));
    return all.map((line) => (line === chosen ? change(line, world, dice) : line));
  };
}

export const FILE_ALTERATIONS: FileAlteration[] = [
  {
    name: 'a text changed',
    apply: rewrite(/payload\//, (text) => text.replace(/DCR|Ten|proposal|name/, 'X$&')),
  },
  {
    name: "a comment's text changed",
    apply: lines(
      'comments',
      replacing((line) => line.replace('"comment":"', '$&No: '), '"add"'),
    ),
  },
  {
    name: 'a like copied as a censor',
    apply: lines('comments', (all, _, dice) => [
      ...all,
      likeAs('del', likeIn(all, dice), { commentid: '2', reason: '1' }),
    ]),
  },
  {
    name: 'a like copied as a comment',
    apply: lines('comments', (all, _, dice) => [
      ...all,
      likeAs('add', likeIn(all, dice), { commentid: '5', parentid: '2', comment: '1' }),
    ]),
  },
  {
    name: 'a vote copied to another ticket',
    apply: lines('ballot', (all, world, dice) => [
      ...all,
      withTicket(dice.pick(all), idleTicket(world, dice)),
    ]),
  },
  {
    name: 'a ticket voting from outside the snapshot',
    apply: lines(
      'ballot',
      replacing((line) => withTicket(line, 'ab'.repeat(32))),
    ),
  },
  {
    name: 'a last file added twice',
    apply(archive, { tokens }) {
      const digest = (path: string) =>
        createHash('sha256').update(fs.readFileSync(path)).digest('hex');
      const files = pathsIn(archive, new RegExp(`^${tokens.plan}/2/payload/`));
      const last = files.sort((a, b) => (digest(a) < digest(b) ? -1 : 1)).at(-1)!;
      fs.copyFileSync(last, join(archive, tokens.plan, '2/payload/copy.txt'));
    },
  },
  { name: 'a file of a record removed', apply: remove(/metadata|payload/) },
  { name: 'an anchor or the trail removed', apply: remove(/^anchor/) },
  {
    name: 'a value of an anchor changed',
    apply: rewrite(
      /^anchors\//,
      (text, _, dice) => mutateValue(text, dice.number(), dice.number()).text,
    ),
  },
  {
    name: 'a value of a signed stream changed',
    apply: rewrite(
      /recordmetadata|(00|02|13)\.metadata/,
      (text, _, dice) => mutateValue(text, dice.number(), dice.number()).text,
    ),
  },
  {
    name: 'a choice flipped',
    admitted: { row: "A vote's choice changed", affects: VOTE, foundWith: 'evidence' },
    apply: lines(
      'ballot',
      replacing((line) => line.replace(/(?<="votebit":")\d/, (bit) => (bit === '1' ? '2' : '1'))),
    ),
  },
  {
    name: 'a vote moved to another ticket',
    admitted: {
      row: 'A vote moved to another eligible ticket',
      affects: VOTE,
      foundWith: 'evidence',
    },
    apply: lines(
      'ballot',
      replacing((line, world, dice) => withTicket(line, idleTicket(world, dice))),
    ),
  },
  {
    name: "another proposal's vote copied",
    admitted: {
      row: 'A vote copied from a proposal that was not read',
      affects: VOTE,
      foundWith: 'evidence',
      appends: true,
    },
    apply: lines('ballot', (all, world, dice) => {
      const { server, tokens } = world;
      const { token } = entryOf(all[0]).castvote;
      const other = token === tokens.plan ? tokens.winner : tokens.plan;
      const [line] = server.read(server.journalPath(other, 'ballot')).split(/(?<=\n)/);
      return [...all, withTicket(line.replace(other, token), idleTicket(world, dice))];
    }),
  },
  {
    name: 'votes removed',
    admitted: { row: 'A vote, like, censor or last comment removed', affects: VOTE },
    apply: lines('ballot', (all, _, dice) => all.filter(() => dice.number() % 2)),
  },
  {
    name: 'a journal removed',
    admitted: {
      row: 'A vote, like, censor or last comment removed',
      affects: [...VOTE, ...DISCUSSION],
    },
    apply: remove(/\.journal$/),
  },
  {
    name: 'a line of the comments removed',
    admitted: { row: 'A vote, like, censor or last comment removed', affects: DISCUSSION },
    apply: lines(
      'comments',
      replacing(() => ''),
    ),
  },
  {
    name: 'a like repeated',
    admitted: { row: 'a like repeated', affects: ['scores'], appends: true },
    apply: lines('comments', (all, _, dice) => [...all, likeIn(all, dice)]),
  },
  {
    name: 'a like turned into a censor',
    admitted: { row: 'turned into another of the three', affects: DISCUSSION },
    apply: lines(
      'comments',
      replacing((line) => likeAs('del', line, { commentid: '2', reason: '1' }), 'addlike'),
    ),
  },
  {
    name: 'a reply moved to the top',
    admitted: { row: 'A reply moved to the top', affects: ['comments'] },
    apply: lines(
      'comments',
      replacing((line) => line.replace('"1","comment":"', '"0","comment":"1'), 'It is.'),
    ),
  },
  {
    name: 'two ids swapped',
    admitted: { row: "Two comments' ids swapped", affects: DISCUSSION },
    apply: lines('comments', (all) =>
      all
        .map((line) =>
          line.replace(/(?<="commentid":")[34](?=","receipt)/, (id) => (id === '3' ? '4' : '3')),
        )
        .sort((a, b) => Number(a.includes('"del"')) - Number(b.includes('"del"'))),
    ),
  },
  {
    name: 'a comment signed with another key',
    admitted: {
      row: 'A comment, like, censor or authorization signed again',
      affects: ['comments'],
      foundWith: 'key',
    },
    apply: lines(
      'comments',
      replacing((line, { server }) => {
        const mallory = server.user('mallory');
        const signing = { ...entryOf(line), signer: mallory, server: mallory };
        return commentLine(signing, '1', '0', 'Well worth it.');
      }, 'Not worth'),
    ),
  },
  {
    name: 'a snapshot padded',
    admitted: { row: 'A snapshot', affects: VOTE },
    apply: rewrite(/15\.metadata/, (text) => {
      const more = Array.from({ length: 40 }, (_, i) => `"${String(i).padStart(64, '0')}",`);
      return text.replace('[', `[${more.join('')}`);
    }),
  },
  {
    name: 'a pass mark lowered',
    admitted: { row: "a version 1 vote's parameters", affects: ['outcome'] },
    apply: rewrite(/14\.metadata/, (text) =>
      text.replace('"passpercentage":60', '"passpercentage":10'),
    ),
  },
  {
    name: 'an attachment renamed',
    admitted: { row: 'An attachment renamed', affects: ['files'] },
    apply(archive, _, dice) {
      const path = dice.pick(pathsIn(archive, /budget\.txt$/));
      fs.renameSync(path, `${path}.old`);
    },
  },
  {
    name: 'a vote removed whole',
    admitted: { row: 'a whole vote', affects: VOTE },
    apply(archive, { tokens }, dice) {
      const token = dice.pick([tokens.plan, tokens.winner]);
      for (const path of pathsIn(archive, new RegExp(`^${token}/.*(1[45]\\.meta|ballot)`)))
        fs.rmSync(path);
    },
  },
  {
    name: 'a version or a proposal removed',
    admitted: { row: 'a whole proposal removed', affects: EVERYTHING },
    apply(archive, { tokens }, dice) {
      fs.rmSync(join(archive, dice.pick([`${tokens.plan}/2`, tokens.winner])), {
        recursive: true,
        force: true,
      });
    },
  },
];
