/** A genuine file of every form, with the keys whose values a signature or a proof covers. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { CheckOptions } from '../../../../src/index.js';
import * as Builder from '../../../builder/index.js';
import { filesIn, scratch } from '../../../support/folders.js';
import { written } from '../../../support/scenario.js';
import * as Native from './native-cases.js';

const { merkleBranch, merkleRoot, sha256 } = Builder;
const server = new Builder.LegacyServer();
const alice = server.user('alice');
const tickets = server.buyTickets(2);

function voted(structVersion: 1 | 2, type = 1): string {
  const token = server.propose({ name: `Plan ${structVersion} ${type}`, author: alice });
  server.comment(token, alice, 'Why?');
  server.like(token, alice, '1');
  server.authorize(token);
  server.startVote(token, { eligible: tickets, structVersion, type });
  for (const ticket of tickets) server.vote(token, ticket, 'yes');
  return token;
}
const [early, later, runoff] = [voted(1), voted(2), voted(2, 2)];
const invoiceToken = server.propose({ name: 'A contractor', author: alice, cms: 'invoice' });
server.hour();
const { archive } = written(server, { git: false });
const archived = new Map(
  filesIn(archive).map((path) => [path, readFileSync(join(archive, path), 'utf8')]),
);

export const keyed: CheckOptions = { network: 'simnet', serverKey: server.identity.publicKey };

/** Test files share this module, but each has its own scratch folders. */
export function pinsWithTickets(of = server): CheckOptions {
  const evidence = scratch();
  Builder.writeEvidence(of, evidence);
  // A vote under another ticket's id can only be called not checked, so the tests demand more.
  return { network: 'simnet', serverKey: of.identity.publicKey, evidence, require: ['voteSigner'] };
}

const read = (token: string, path: string) => archived.get(`${token}/1/${path}`)!;
const stream = (token: string, id: number) => read(token, Builder.streamFile(id));
const digestOf = (text: string) => sha256(text).toString('hex');
const entriesOf = (journal: string) =>
  journal
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line.slice(line.indexOf('}') + 1)));

export function fileOf(name: string, text: string) {
  return { name, digest: digestOf(text), payload: Buffer.from(text).toString('base64') };
}

function headOf(token: string) {
  const { merkle } = JSON.parse(read(token, 'recordmetadata.json'));
  const censorshiprecord = { token, merkle, signature: server.identity.sign(merkle + token) };
  return { status: 4, version: '1', censorshiprecord };
}

function webRecord(token: string) {
  const head = headOf(token);
  const signature = alice.sign(head.censorshiprecord.merkle);
  return { ...head, publickey: alice.publicKey, signature };
}

export const [indexText, metadataText] = ['index.md', 'proposalmetadata.json'].map((name) =>
  read(later, `payload/${name}`),
);
const payloadOf = (token: string, name: string) => fileOf(name, read(token, `payload/${name}`));

/** As the old site listed a proposal: with its metadata, and without its files. */
export function listed(token = later) {
  const { digest, payload } = payloadOf(token, 'proposalmetadata.json');
  const metadata = [{ digest, hint: 'proposalmetadata', payload }];
  return { ...webRecord(token), state: 2, files: [], metadata };
}
const whole = (token = later) => ({ ...listed(token), files: [payloadOf(token, 'index.md')] });

export const fromPoliteiad = {
  ...headOf(later),
  metadata: [0, 2, 13, 14, 15].map((id) => ({ id, payload: stream(later, id) })),
  files: [fileOf('index.md', indexText), fileOf('proposalmetadata.json', metadataText)],
};

const invoiceFile = payloadOf(invoiceToken, 'invoice.json');
export const invoice = { ...webRecord(invoiceToken), file: [invoiceFile] };
const storedInvoice = {
  ...headOf(invoiceToken),
  metadata: [2, 3].map((id) => ({ id, payload: stream(invoiceToken, id) })),
  files: [invoiceFile],
};

const ballotOf = (token: string) => read(token, 'plugins/decred/ballot.journal');
const discussion = read(later, 'plugins/decred/comments.journal');
const [oldComment] = entriesOf(discussion);

export function votesReply(token = later) {
  const { publickey, signature, vote } = JSON.parse(stream(token, 14));
  const terms = { ...vote, proposalversion: undefined, type: undefined };
  return {
    startvote: { publickey, vote: terms, signature },
    castvotes: entriesOf(ballotOf(token)).map(({ castvote }) => castvote),
    startvotereply: JSON.parse(stream(token, 15)),
  };
}

const cast = entriesOf(ballotOf(later));
export const oldReplies = cast.map(({ castvote, receipt }) => ({
  ticket: castvote.ticket,
  receipt: { clientsignature: castvote.signature, signature: receipt, error: '' },
}));
export const replies = cast.map(({ castvote, receipt }) => ({ ticket: castvote.ticket, receipt }));
export const work = cast.map(({ castvote }) => ({ vote: castvote, at: 0 }));

export function voterJournal(...entries: unknown[]): string {
  const values = entries.flatMap((entry) => [{ time: 'Sep 13 12:26:40.000000000' }, entry]);
  return values.map((value) => `${JSON.stringify(value, null, 2)}\n`).join('');
}

export const digests = ['a', 'b', 'c'].map(digestOf).sort();
const chain = { chaintimestamp: 1, transaction: digestOf('tx'), merkleroot: merkleRoot(digests) };
const chaininformation = { ...chain, merklepath: merkleBranch(digests, digests[0]) };
const proven = { digest: digests[0], chaininformation };
export const collection = { servertimestamp: 1, collectioninformation: { ...chain, digests } };
const unasked = { chaintimestamp: 0, transaction: '', merkleroot: '' };

const { CASES, exchange } = Native;
const native: CheckOptions = { network: 'simnet', serverKey: Native.server.identity.publicKey };
const unpinned: CheckOptions = { network: 'simnet' };
const ofVsp = { ...unpinned, vspKey: Native.vsp.publicKey, address: Native.ticket.address };

const SIGNED = 'token publickey signature receipt';
const RECORD = `token publickey signature merkle digest payload`;
const TERMS = 'mask duration quorumpercentage passpercentage id description';
const STREAMS = `${RECORD} adminpubkey newstatus`;
const COMMENTS = `${SIGNED} state parentid comment`;
const START = `${SIGNED} version action type ${TERMS} bit startblockhash`;
const VOTES = 'token ticket votebit signature receipt';
const STAMPS = 'data digest merkleroot merklepath';
const BRANCH = 'digest merkleroot Hashes Flags';

export interface Form {
  name: string;
  kind: string;
  text: string;
  pins: CheckOptions;
  signedKeys: string[];
}

type Row = [name: string, kind: string, input: unknown, pins: CheckOptions, signedKeys: string];

// prettier-ignore
const rowsWith = (withTickets: CheckOptions, nativeTickets: CheckOptions): Row[] => [
  ['a record bundle', 'record', CASES.record, native, `${RECORD} reason`],
  ['a map of records', 'record', { records: { a: CASES.record.record } }, native, `${RECORD} reason`],
  ['a comments bundle', 'comments', { comments: CASES.comments.comments.slice(1, 2) }, native, `${COMMENTS} commentid`],
  ['a deleted comment', 'comments', { comment: CASES.comments.comments[2] }, native, `${SIGNED} state commentid reason`],
  ['a bare list of comments', 'comments', CASES.comments.comments.slice(1, 2), native, COMMENTS],
  ['comment votes', 'comment votes', CASES['comment votes'], native, `${SIGNED} state commentid vote`],
  ['a bare list of likes', 'comment votes', CASES['comment votes'].votes, native, `${SIGNED} state commentid vote`],
  ['a votes bundle', 'votes', CASES.votes, nativeTickets, `${START} ${VOTES} address`],
  ['a bare list of votes', 'votes', CASES.votes.votes, nativeTickets, VOTES],
  ['a details reply', 'votes', { auths: CASES.votes.auths, vote: CASES.votes.details }, native, START],
  ['record timestamps', 'record timestamps', CASES['record timestamps'], unpinned, STAMPS],
  ['comment timestamps', 'comment timestamps', CASES['comment timestamps'], unpinned, STAMPS],
  ['vote timestamps', 'vote timestamps', CASES['vote timestamps'], unpinned, STAMPS],
  ["politeiad's record", 'v1 record', { record: fromPoliteiad }, keyed, `${STREAMS} receipt action proposalversion type ${TERMS} bits`],
  ["politeiad's invoice", 'v1 record', { record: storedInvoice }, keyed, RECORD],
  ['a proposal', 'v1 record', { proposal: whole() }, keyed, RECORD],
  ['a proposal just submitted', 'v1 record', { ...whole(), files: [{ name: 'index.md', payload: whole().files[0].payload }] }, keyed, RECORD],
  ['a listed proposal', 'v1 record', { proposal: listed() }, keyed, RECORD],
  ['a list of proposals', 'v1 record', { proposals: [whole(), listed(early)] }, keyed, RECORD],
  ['a bare list of proposals', 'v1 record', [listed(), whole(early)], keyed, RECORD],
  ['an invoice', 'v1 record', { invoice, payout: {} }, keyed, RECORD],
  ['a list of invoices', 'v1 record', { invoices: [invoice] }, keyed, RECORD],
  ['a DCC', 'v1 record', { dcc: { ...invoice, file: invoiceFile } }, keyed, RECORD],
  ['a censorship record', 'censorship record', CASES['censorship record'], native, 'token merkle signature digest payload'],
  ['old comments', 'v1 comments', { comments: [oldComment] }, keyed, `${SIGNED} parentid comment`],
  ['a bare list of old comments', 'v1 comments', [oldComment], keyed, `${SIGNED} parentid comment`],
  ['an early votes reply', 'v1 votes', votesReply(early), withTickets, 'token publickey signature ticket votebit'],
  ['a later votes reply', 'v1 votes', votesReply(), withTickets, `token publickey signature ticket votebit ${TERMS} bits`],
  ["a runoff's votes reply", 'v1 votes', votesReply(runoff), withTickets, 'mask'],
  ['a comments journal', 'journal lines', discussion, keyed, `${SIGNED} parentid comment action`],
  ['a ballot journal', 'journal lines', ballotOf(later), withTickets, 'token ticket votebit signature receipt'],
  ["the old reply to a ballot", 'vote receipts', { receipts: oldReplies.map(({ receipt }) => receipt) }, keyed, 'clientsignature signature'],
  ["politeiavoter's old receipts", 'vote receipts', voterJournal(...oldReplies), keyed, 'clientsignature signature'],
  ["politeiavoter's old votes and receipts", 'vote receipts', voterJournal(work, ...oldReplies), withTickets, 'token ticket votebit clientsignature signature'],
  ["politeiavoter's votes and receipts", 'vote receipts', voterJournal(work, ...replies), withTickets, 'token ticket votebit signature receipt'],
  ["an anchor's proof", 'dcrtime proof', chaininformation, unpinned, 'merkleroot Hashes Flags'],
  ["dcrtime's batch reply", 'dcrtime proof', { digests: [proven], timestamps: [] }, unpinned, BRANCH],
  ["dcrtime's single reply", 'dcrtime proof', { digest: proven, timestamp: { servertimestamp: 0, collectioninformation: { ...unasked, digests: null } } }, unpinned, BRANCH],
  ["dcrtime's single collection", 'dcrtime proof', { digest: { digest: '', chaininformation: unasked }, timestamp: collection }, unpinned, 'merkleroot digests'],
  ["dcrtime's collections", 'dcrtime proof', { digests: [], timestamps: [collection] }, unpinned, 'merkleroot digests'],
  ["dcrtimegui's first download", 'dcrtime proof', { fullResult: proven }, unpinned, BRANCH],
  ["dcrtimegui's flat download", 'dcrtime proof', { digest: digests[0], transaction: chain.transaction, merkleRoot: chain.merkleroot, merklePath: chaininformation.merklepath }, unpinned, 'digest merkleRoot Hashes Flags'],
  ['a signed message', 'signed message', CASES['signed message'], unpinned, 'address signature message'],
  ['a call of verifymessage', 'signed message', { method: 'verifymessage', params: Object.values(CASES['signed message']) }, unpinned, 'params'],
  ['an exchange of 2020', 'vspd exchange', exchange(2020), ofVsp, 'req reqs rsp rsps'],
  ['an exchange', 'vspd exchange', exchange('now'), ofVsp, 'req reqs rsp rsps'],
];

export function allForms(): Form[] {
  const rows = rowsWith(pinsWithTickets(), pinsWithTickets(Native.server));
  return rows.map(([name, kind, input, pins, keys]) => ({
    name,
    kind,
    text: typeof input === 'string' ? input : JSON.stringify(input),
    pins,
    signedKeys: keys.split(' '),
  }));
}
