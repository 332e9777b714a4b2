/**
 * Journals, a line at a time. A line is two JSON objects: the action, then the entry. See
 * `JournalAction` in
 * https://github.com/decred/politeia/blob/51a60c45/politeiad/backend/gitbe/decred.go
 */
import * as z from 'zod';
import { asBuffer, startsWithBytes } from '../crypto/bytes.js';
import { attempt, FormatError } from '../findings/errors.js';
import { formatMib, LIMITS } from '../findings/limits.js';
import { quote } from '../findings/text.js';
import { decodeUtf8, parseJsonValues, type Json } from '../io/json.js';
import { decimalText, decode, hex64, struct, unixTime } from '../io/shape.js';
import type { CastVote, DiscussionEntry } from './model.js';
import { readUsualVote } from './usual-vote.js';

export interface Line {
  /** Counted from 1, blank lines included. */
  number: number;
  start: number;
  /** Just past the text, before the line end. */
  end: number;
}

const LF = 0x0a;
const CLOSING_BRACE = 0x7d;
const SPACES = new Set([0x09, 0x0d, 0x20]);

/** The lines that are not blank. */
export function* linesOf(bytes: Uint8Array): Generator<Line> {
  const buffer = asBuffer(bytes);
  for (let start = 0, number = 1; start < buffer.length; number++) {
    const found = buffer[start] === LF ? start : buffer.indexOf(LF, start);
    const lineEnd = found < 0 ? buffer.length : found;
    let end = lineEnd;
    while (end > start && SPACES.has(buffer[end - 1] as number)) end--;
    if (end > start) yield { number, start, end };
    start = lineEnd + 1;
  }
}

/** The first line of `earlier` that `later` does not repeat; undefined if `later` begins with it all. */
export function firstDifferingLine(earlier: Uint8Array, later: Uint8Array): number | undefined {
  if (startsWithBytes(later, earlier)) return undefined;
  let line = 1;
  for (let at = 0; earlier[at] === later[at]; at++) if (earlier[at] === LF) line++;
  return line;
}

const text = z.string();
const header = struct({ version: z.literal('1'), action: text });

const ENTRY_START = '{"version":"1","action":';

/** Whether a line stops before its entry does, or the next entry was appended in the middle of it. */
export function looksCutShort(line: Uint8Array): boolean {
  const text = asBuffer(line);
  const beginsEntry = ENTRY_START.startsWith(text.toString('latin1', 0, ENTRY_START.length));
  return beginsEntry && (text.at(-1) !== CLOSING_BRACE || text.includes(ENTRY_START, 1));
}

function splitLine(bytes: Uint8Array, { start, end }: Line): { action: string; entry: Json } {
  if (end - start > LIMITS.lineBytes) {
    throw new FormatError(`the line is longer than the limit of ${formatMib(LIMITS.lineBytes)}`);
  }
  const values = attempt(() => parseJsonValues(decodeUtf8(bytes.subarray(start, end))));
  if (values instanceof FormatError) {
    if (!looksCutShort(bytes.subarray(start, end))) throw values;
    throw new FormatError(
      `${values.message}; the entry is unfinished, as after a write that failed`,
    );
  }
  const [first, entry] = values;
  if (entry === undefined || values.length > 2) {
    throw new FormatError(`expected an action and an entry, found ${values.length} JSON values`);
  }
  return { action: decode(header, first).action, entry };
}

const signedEntry = {
  token: text,
  commentid: decimalText,
  signature: text,
  publickey: text,
  receipt: text,
  timestamp: unixTime,
};
const comment = struct({ ...signedEntry, parentid: text, comment: text });
const like = struct({ ...signedEntry, action: z.enum(['1', '-1']) });
const censor = struct({ ...signedEntry, reason: text });

export function parseDiscussionLine(bytes: Uint8Array, line: Line): DiscussionEntry {
  const { action, entry } = splitLine(bytes, line);
  const shared = (
    fields: z.output<z.ZodObject<typeof signedEntry>>,
  ): Omit<DiscussionEntry, 'kind'> => ({
    line: line.number,
    end: line.end,
    token: fields.token,
    commentId: fields.commentid,
    publicKey: fields.publickey,
    signature: fields.signature,
    receipt: fields.receipt,
    timestamp: fields.timestamp,
  });
  if (action === 'add') {
    const fields = decode(comment, entry);
    return { kind: 'comment', ...shared(fields), parentId: fields.parentid, text: fields.comment };
  }
  if (action === 'addlike') {
    const fields = decode(like, entry);
    return { kind: 'like', ...shared(fields), vote: fields.action === '1' ? 1 : -1 };
  }
  if (action === 'del') {
    const fields = decode(censor, entry);
    return { kind: 'censor', ...shared(fields), reason: fields.reason };
  }
  throw new FormatError(`${quote(action)} is not an action of the comments journal`);
}

const ballotEntry = struct({
  castvote: struct({ token: text, ticket: hex64, votebit: text, signature: text }),
  receipt: text,
});

export function parseBallotLine(bytes: Uint8Array, line: Line): CastVote {
  const usual = readUsualVote(bytes, line);
  if (usual) return usual;
  const { action, entry } = splitLine(bytes, line);
  if (action !== 'add') throw new FormatError(`${quote(action)} is not an action of a ballot`);
  const { castvote, receipt } = decode(ballotEntry, entry);
  const { token, ticket, votebit, signature } = castvote;
  return { token, ticket, voteBit: votebit, signature, receipt };
}
