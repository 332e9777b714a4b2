/** An archive without history, so that nothing vouches for a doubt. */
import { appendFileSync, cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import {
  censorLine,
  commentLine,
  generalStream,
  LegacyServer,
  likeLine,
  payloadRoot,
  statusChange,
  votingKey,
} from '../../builder/index.js';
import { payloadFiles } from '../../builder/proposal.js';
import { put } from '../archives.js';
import { alter } from '../folders.js';
import { written } from '../scenario.js';
import { proposer, replaceIn, spoil } from './input.js';

/** The oddities that the old server itself could leave in a discussion. */
export function oddDiscussion(server: LegacyServer, token: string): void {
  const [alice, bob] = [server.user('alice'), server.user('bob')];
  const add = (id: number, parent = '0', text = `Number ${id}`) =>
    server.appendToJournal(
      token,
      'comments',
      commentLine(server.signing(token, alice), String(id), parent, text),
    );
  for (const id of [1, 2, 6, 8, 7]) add(id);
  add(2, '0', 'A second 2');
  add(9, 'No parent');
  // The signed text of this reply is also that of the like.
  add(10, '1', '1');
  server.like(token, alice, '1');
  server.censor(token, '7', 'Spam');
  server.censor(token, '7', 'Spam again');
  // Three equal likes in one second, of which two cancel out.
  server.appendToJournal(
    token,
    'comments',
    likeLine(server.signing(token, bob), '8', '1').repeat(3),
  );
}

function brokenDiscussion(server: LegacyServer, token: string): void {
  const signing = server.signing(token, server.admin);
  const lines = [
    spoil(commentLine(signing, '1', '0', 'Altered')),
    spoil(commentLine(signing, '2', '0', 'No receipt'), 'receipt'),
    commentLine({ ...signing, token: 'ab'.repeat(32) }, '3', '0', 'Of another proposal'),
    commentLine(signing, '0', '0', 'No id'),
    spoil(likeLine(signing, '1', '1')),
    spoil(censorLine(signing, '2', 'Spam')),
    likeLine(signing, '40', '1'),
    censorLine(signing, '41', 'Spam'),
  ];
  server.appendToJournal(token, 'comments', lines.join(''));
}

function brokenBallots(server: LegacyServer, token: string, other: string): void {
  const tickets = server.buyTickets(6);
  // The evidence lacks this one, so only its other vote contradicts its key.
  const unknown = server.buyTicket();
  server.tickets.pop();
  for (const each of [token, other]) {
    server.authorize(each);
    server.startVote(each, { eligible: [...tickets, unknown] });
  }
  server.vote(token, tickets[0], 'yes');
  server.vote(token, tickets[0], 'no');
  server.vote(token, tickets[1], '4');
  server.vote(token, tickets[2], '02');
  server.vote(token, tickets[3], 'yes', votingKey('a stranger'));
  server.vote(token, { ...tickets[4], id: 'cd'.repeat(32) }, 'yes');
  server.vote(token, unknown, 'yes');
  server.vote(other, unknown, 'yes', votingKey('a stranger'));
  const line = server.signedBallotLine(token, tickets[5].id, '2', tickets[5]);
  server.appendToJournal(token, 'ballot', line.replace(/(?<="signature":")\w+/, '00'));
}

export function damagedFiles() {
  const server = new LegacyServer();
  const propose = proposer(server);
  const [odd, broken, voted, rival, gapped, altered, unsigned, edited, outvoted] = [
    ...['Odd', 'Broken', 'Voted', 'Rival', 'Gapped', 'Altered'].map((name) => propose(name)),
    propose('Unsigned', { structVersion: 1, attachments: { 'kept.txt': 'Kept' } }),
    ...['Edited', 'Outvoted'].map((name) => propose(name)),
  ];
  const renamed = propose('Renamed', { structVersion: 1 });
  propose('Ambiguous', { attachments: { 'node.bin': Buffer.alloc(64) } });
  propose('Linked', { linkTo: 'ef'.repeat(32) });
  const twin = server.submit(
    { name: 'Twin', author: server.admin },
    odd.slice(0, 16).padEnd(64, '0'),
  );
  server.publish(twin);
  oddDiscussion(server, odd);
  brokenDiscussion(server, broken);
  brokenBallots(server, voted, rival);
  server.comment(edited, server.admin, 'First');
  server.startVote(outvoted, { eligible: server.tickets, proposalVersion: 2 });
  server.hour();
  for (const token of [gapped, gapped, gapped, edited]) server.edit(token, { text: 'Again' });
  leaveUnsignedFile(server, unsigned);
  server.hour();

  const { archive, evidence, flags } = written(server, { git: false });
  const at = (...names: string[]) => join(archive, ...names);
  for (const path of [
    `${rival}/1/13.metadata.txt`,
    `${rival}/1/14.metadata.txt`,
    `${altered}/1/00.metadata.txt`,
  ]) {
    alter(at(path), spoil);
  }
  replaceIn(archive, `${altered}/1/payload/index.md`, 'A proposal', 'Another');
  replaceIn(archive, `${altered}/1/recordmetadata.json`, '"status":2', '"status":5');
  replaceIn(archive, `${renamed}/1/00.metadata.txt`, 'Renamed', 'Name 2');
  replaceIn(archive, `${rival}/1/15.metadata.txt`, '"endheight":"', '$&1');
  replaceIn(archive, `${edited}/1/plugins/decred/comments.journal`, 'First', 'Worst');
  const change = statusChange(server.signing(edited, server.admin), 2, 4);
  put(at(edited, '2/02.metadata.txt'), spoil(change));
  rmSync(at(gapped, '3'), { recursive: true });
  rmSync(at(gapped, '1/payload/index.md'));
  put(at(gapped, '4/13.metadata.txt'), '{"version":1,"action":17}');
  put(at(gapped, '4/notes.txt'), 'Notes');
  cpSync(at(voted, '1/15.metadata.txt'), at(broken, '1/15.metadata.txt'));
  put(at(broken, '1/plugins/dcrtest/ballot.journal'), '');
  appendFileSync(at(server.journalPath(rival, 'ballot')), 'x\n'.repeat(103));
  for (const token of [odd, twin])
    replaceIn(archive, `${token}/1/recordmetadata.json`, '\n', '\r\n');
  put(at(voted, '1/cafe\u0301.txt'), 'A name as macOS stores it');
  const args = ['verify', archive, ...flags, '--evidence', evidence];
  return { args, archive, server, odd, voted, edited };
}

/** An edit that drops an attachment, which the server then keeps in the version and its root. */
export function leaveUnsignedFile(server: LegacyServer, token: string): void {
  const proposal = server.proposal(token);
  const { attachments, author, name } = proposal.content;
  const root = payloadRoot(payloadFiles({ ...proposal.content, attachments: {} }));
  const general = generalStream(server.signing(token, author), 1, name, root);
  server.edit(token, { attachments, streams: { 0: general } });
}
