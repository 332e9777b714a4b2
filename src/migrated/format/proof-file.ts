/** The file that `prove` writes: one thing, its timestamp, and the transactions that were looked up. */
import * as z from 'zod';
import { NETWORK_NAMES } from '../../decred/networks.js';
import { hex64, uint32, unixTime } from '../../io/shape.js';
import { timestampShape } from '../../tstore/read-shapes.js';

export const PROOF_KIND = 'politeia-archive proof';

export const proofFileShape = z
  .strictObject({
    formatVersion: z.literal([1, 2], 'this release reads versions 1 and 2'),
    kind: z.literal(PROOF_KIND),
    network: z.enum(NETWORK_NAMES),
    token: hex64,
    subject: z.discriminatedUnion('type', [
      z.strictObject({ type: z.literal('file'), version: uint32, name: z.string() }),
      z.strictObject({ type: z.literal('comment'), id: uint32 }),
      z.strictObject({ type: z.literal('vote'), ticket: hex64 }),
    ]),
    chaintimestamp: unixTime,
    /** The anchor's transaction and a vote's ticket, in hex and without their signatures. */
    transactions: z.array(z.string().regex(/^(?:[0-9a-f]{2})+$/, 'expected hex')).max(2),
    /** The archive's own timestamp, or one that `anchor` made. */
    timestamp: timestampShape,
    /** In base64: a file whose renewed timestamp holds only its path and its SHA-256. */
    content: z.string().optional(),
    /** The header of the transaction's block, and the branch to it. */
    block: z.string().optional(),
  })
  .refine(
    ({ formatVersion, block }) => (formatVersion === 2) === (block !== undefined),
    'version 2 has a block, and version 1 has none',
  );

export type ProofFile = z.output<typeof proofFileShape>;
export type ProofSubject = ProofFile['subject'];
