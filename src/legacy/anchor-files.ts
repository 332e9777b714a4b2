/**
 * The files that record anchors: a dcrtime proof for each confirmed one, and the audit trail. See
 * `appendAuditTrail` in
 * https://github.com/decred/politeia/blob/51a60c45/politeiad/backend/gitbe/gitbe.go
 */
import * as z from 'zod';
import { asBuffer, fromBase64 } from '../crypto/bytes.js';
import type { MerkleBranch } from '../crypto/merkle.js';
import { decodeFile, hex64, struct, unixTime } from '../io/shape.js';
import { linesOf } from './journal.js';

/** Proves a digest into `merkleRoot`, which dcrtime put in the transaction's OP_RETURN. */
export interface ChainProof {
  chainTime: number;
  transaction: string;
  merkleRoot: string;
  branch: MerkleBranch;
}

/** A proof is some hundred values; this leaves room for a tree of any height. */
const MAX_PROOF_VALUES = 10_000;

export const base64 = z.string().transform((text, context) => {
  const bytes = fromBase64(text);
  if (!bytes) context.addIssue('expected base64');
  return bytes ?? z.NEVER;
});

/** dcrtime's `chaininformation`. */
export const chainProof: z.ZodType<ChainProof> = struct({
  chaintimestamp: unixTime,
  transaction: hex64,
  merkleroot: hex64,
  merklepath: struct({
    NumLeaves: z.union([z.int(), z.bigint()], 'expected an integer'),
    Hashes: z.array(z.array(z.int().min(0).max(255)).length(32)).nullable(),
    Flags: base64.nullable(),
  }),
}).transform(({ chaintimestamp, transaction, merkleroot, merklepath }) => ({
  chainTime: chaintimestamp,
  transaction,
  merkleRoot: merkleroot,
  branch: {
    leafCount: Number(merklepath.NumLeaves),
    hashes: (merklepath.Hashes ?? []).map((hash) => Buffer.from(hash)),
    flags: merklepath.Flags ?? new Uint8Array(),
  },
}));

export function parseChainProof(bytes: Uint8Array): ChainProof {
  return decodeFile(chainProof, bytes, MAX_PROOF_VALUES);
}

/** A header line and the lines under it, which repeat the body of one commit. */
export interface TrailRecord {
  root: string;
  line: number;
  time: number;
  /** The lines without their times, decoded as Latin-1 like commit messages. */
  lines: string[];
}

const TRAIL_LINE = /^(?:\xef\xbb\xbf)?(\d{1,12}): (.*)$/s;
const TRAIL_HEADER = /^--- Audit Trail Record ([0-9a-f]{64}) ---$/;

export function parseAuditTrail(
  bytes: Uint8Array,
  onBadLine: (line: number, cause: string) => void,
): TrailRecord[] {
  const records: TrailRecord[] = [];
  for (const { number, start, end } of linesOf(bytes)) {
    const [, time, text] = TRAIL_LINE.exec(asBuffer(bytes).toString('latin1', start, end)) ?? [];
    const root = TRAIL_HEADER.exec(text ?? '')?.[1];
    const record = records.at(-1);
    if (text === undefined) onBadLine(number, 'the line does not start with a Unix time');
    else if (root) records.push({ root, line: number, time: Number(time), lines: [] });
    else if (!record) onBadLine(number, 'the line belongs to no record');
    else if (Number(time) !== record.time) onBadLine(number, "the time is not its record's");
    else record.lines.push(text);
  }
  return records;
}
