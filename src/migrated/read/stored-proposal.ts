/** The v2 objects of one migrated proposal, each read when it is asked for. */
import * as z from 'zod';
import { asBuffer } from '../../crypto/bytes.js';
import { FormatError } from '../../findings/errors.js';
import { parseJson } from '../../io/json.js';
import { decode, decodeFile } from '../../io/shape.js';
import { linesOf } from '../../legacy/journal.js';
import * as Read from '../../tstore/read-shapes.js';
import { v2Token } from '../../tstore/token.js';
import { proposalPath } from '../format/names.js';
import { storedOriginals, type StoredFolder } from './stored-folder.js';

const FILES = ',"files":[';
const TICKETS = ',"eligibletickets":[';
const VOTES = ',\n"votes":[';
const OPENING_BRACE = 0x7b;
const CLOSING_BRACE = 0x7d;

const recordFile = z.object({ record: Read.recordShape });
const recordHead = z.object({ record: Read.recordHeadShape });
const commentsFile = z.object({ comments: z.array(Read.commentShape) });
const commentVotesFile = z.object({ votes: z.array(Read.commentVoteShape) });

export class StoredProposal {
  readonly token: string;

  constructor(
    readonly store: StoredFolder,
    readonly legacyToken: string,
  ) {
    this.token = v2Token(legacyToken);
  }

  /** Oldest first. */
  versions(): number[] {
    return this.store
      .list(this.token)
      .flatMap((name) => /-v(\d{1,9})\.json$/.exec(name)?.[1] ?? [])
      .map(Number)
      .sort((a, b) => a - b);
  }

  record(version: number): Read.ReadRecord {
    const path = proposalPath(this.token, `v${version}`);
    return this.store.read(path, (bytes) => decodeFile(recordFile, bytes).record);
  }

  /** A record without its files, which can be megabytes long. */
  recordHead(version: number): Read.RecordHead {
    const path = proposalPath(this.token, `v${version}`);
    const parse = (text: string): Read.RecordHead =>
      decode(recordHead, parseJson(`${text}}}`)).record;
    return this.store.readUntil(path, [FILES], parse);
  }

  /** The comments as they are stored. They can hold censored text. */
  storedComments(): Read.ReadComment[] {
    const path = proposalPath(this.token, 'comments');
    return this.store.read(
      path,
      (bytes) => decodeFile(commentsFile, bytes, Read.MAX_BUNDLE_VALUES).comments,
    );
  }

  commentVotes(): Read.ReadCommentVote[] {
    const path = proposalPath(this.token, 'comment-votes');
    return this.store.read(
      path,
      (bytes) => decodeFile(commentVotesFile, bytes, Read.MAX_BUNDLE_VALUES).votes,
    );
  }

  /** The authorizations and the vote's details. Without `tickets`, the list of eligible ones is empty. */
  voteStart({ tickets }: { tickets: boolean }): Read.ReadVoteStart {
    const marks = tickets ? [VOTES] : [VOTES, TICKETS];
    return this.store.readUntil(proposalPath(this.token, 'votes'), marks, (text, mark) =>
      decode(Read.voteStartShape, parseJson(text + (mark === VOTES ? '}' : '}}'))),
    );
  }

  /** The JSON of each vote, in the journal's order. They are stored a line each, and stay unparsed. */
  castVotes(): Buffer[] {
    return this.store.read(proposalPath(this.token, 'votes'), (bytes) => {
      const file = asBuffer(bytes);
      const at = file.indexOf(VOTES);
      if (at < 0 || !file.includes('],\n"serverpublickey":', at)) {
        throw new FormatError('its list of votes is missing or cut short');
      }
      const list = file.subarray(at + VOTES.length);
      return [...linesOf(list)]
        .filter(({ start }) => list[start] === OPENING_BRACE)
        .map(({ start, end }) => list.subarray(start, list.lastIndexOf(CLOSING_BRACE, end) + 1));
    });
  }

  originals(): Map<string, () => Uint8Array> {
    return storedOriginals(this.store, this.token);
  }
}
