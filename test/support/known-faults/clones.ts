/** Archives with their history. */
import { appendFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import {
  anchorTransaction,
  authorizationStream,
  Chain,
  derive,
  LegacyServer,
  merkleRoot,
} from '../../builder/index.js';
import { put } from '../archives.js';
import { writtenDataFolder } from '../data-folders.js';
import { scratch } from '../folders.js';
import { minedServer } from '../mined.js';
import { written } from '../scenario.js';
import { leaveUnsignedFile, oddDiscussion } from './files.js';
import { commitOnDisk, proposer, replaceIn, spoil } from './input.js';

const TRAIL = 'anchor_audit_trail.txt';

/** Only mistakes of the old server, so history vouches for every doubt. */
function mistakenServer() {
  const server = new LegacyServer();
  const propose = proposer(server);
  const tickets = server.buyTickets(4);
  const odd = propose('Odd');
  oddDiscussion(server, odd);
  server.authorize(odd);
  server.revoke(odd);
  server.authorize(odd);
  server.startVote(odd, { eligible: tickets.slice(1) });
  for (const ticket of [...tickets.slice(0, 3), tickets[1]]) server.vote(odd, ticket, 'yes');
  const attachments = { 'kept.txt': 'Kept' };
  leaveUnsignedFile(server, propose('Unsigned', { structVersion: 1, attachments }));
  const rfp = propose('RFP', { linkBy: server.now + 60 });
  const rivals = ['A', 'B', 'C'].map((name) => propose(name, { linkTo: rfp }));
  server.startRunoff(rivals, { eligible: tickets });
  for (const token of rivals) server.vote(token, tickets[0], 'yes');
  server.hour();
  return { server, odd, rfp, rivals, tickets };
}

type Script = (made: ReturnType<typeof mistakenServer>) => unknown;

export function mistakes(then?: Script) {
  const made = mistakenServer();
  then?.(made);
  made.server.flush();
  const { archive, flags } = written(made.server);
  return { args: ['verify', archive, ...flags] };
}

/** Of a data folder, whose live votes and unpublished records the importer cannot take as they are. */
export function conversion(then?: Script) {
  const made = mistakenServer();
  const { server, odd, tickets } = made;
  server.submit({ name: 'Never reviewed', author: server.admin });
  then?.(made);
  server.flush();
  server.vote(odd, tickets[3], 'no');
  const { home, flags } = writtenDataFolder(server);
  return { args: ['convert', home, ...flags, '--legacydir', join(scratch(), 'out')] };
}

export function rewrittenHistory({ rewrites = 2, deletion = 'Damage' } = {}) {
  const server = new LegacyServer();
  const propose = proposer(server);
  const [rewritten, changed, vanished] = ['Rewritten', 'Changed', 'Gone'].map((n) => propose(n));
  for (const text of ['One', 'Two', 'Three', 'Four']) server.comment(rewritten, server.admin, text);
  const authorization = authorizationStream(server.signing(changed, server.admin), 1, 'authorize');
  server.commit('Authorize', { [`${changed}/1/13.metadata.txt`]: spoil(authorization) });
  server.authorize(changed);
  const anchors = [1, 2, 3, 4].map(
    (n) => (server.commit('Note', { notes: `${n}` }), server.hour()!),
  );
  server.commit('Note', { notes: 'Backdated' });
  server.confirm(server.anchor(), 1, { chainTime: server.now - 86_400 });

  const journal = server.journalPath(rewritten, 'comments');
  const proof = `anchors/${anchors[0].root}`;
  const gone = [...server.repository.files.keys()].filter((path) => path.startsWith(vanished));
  const record = (commit: string, root = merkleRoot([commit.padEnd(64, '0')])) =>
    `1: --- Audit Trail Record ${root} ---\n1: ${commit.padEnd(64, '0')} A commit\n`;
  server.commit(deletion, {
    ...Object.fromEntries(gone.map((path) => [path, null])),
    [`${changed}/1/00.metadata.txt`]: server
      .read(`${changed}/1/00.metadata.txt`)
      .replace('"timestamp":1', '"timestamp":2'),
    [proof]: server.read(proof).replace(/(?<="merkleroot":")\w{8}/, '00000000'),
    [TRAIL]:
      server.read(TRAIL).replace(`${anchors[1].covers[0].padEnd(64, '0')} Note`, '$& altered') +
      record('1'.repeat(40)) +
      record('2'.repeat(40), '3'.repeat(64)) +
      record(server.repository.commits[0].id),
  });
  for (let i = 0; i < rewrites; i++)
    server.commit('Rewrite', { [journal]: server.read(journal).replace(/.*\n$/, '') });

  const { archive, flags } = written(server);
  commitOnDisk(archive, ['HEAD', 'HEAD~2']);
  replaceIn(archive, 'README.md', 'generated', 'changed');
  rmSync(join(archive, 'notes'));
  put(join(archive, changed, '1/03.metadata.txt'), '{}');
  put(join(archive, 'extra.txt'), 'Extra');
  appendFileSync(join(archive, TRAIL), 'No record\n');
  return { args: ['verify', archive, ...flags], archive, anchors };
}

/** A chain that contradicts three anchors and a snapshot. */
export function contradictingChain({ pool = 11 } = {}) {
  const chain = new Chain();
  const [mine, snapshot] = [chain.mine.bind(chain), chain.snapshot.bind(chain)];
  chain.snapshot = (height, tickets) => snapshot(height, tickets.slice(0, pool));
  const { server } = minedServer((server) => {
    const anchor = () => (server.commit('Note', { notes: `${server.now}` }), server.anchor());
    for (const delay of [600, 3 * 3600]) {
      chain.mine = (transaction, time) => mine(transaction, time + delay);
      server.confirm(anchor());
    }
    const transaction = anchorTransaction('0'.repeat(64), derive('another root'));
    server.confirm(anchor(), 1, { transaction });
  }, chain);
  const { archive, evidence, flags } = written(server);
  const pins = ['--evidence', evidence, '--checkpoint', chain.checkpoint];
  return { args: ['verify', archive, ...flags, ...pins] };
}
