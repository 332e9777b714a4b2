/** A proposal, invoice or DCC as the old servers gave it, or a censorship record alone. */
import * as z from 'zod';
import { statement, type Statement } from '../../../findings/statement.js';
import { decimalText, decode, struct, uint32 } from '../../../io/shape.js';
import { METADATA_FILE } from '../../../legacy/layout.js';
import { censorshipShape, goList } from '../../../tstore/read-shapes.js';
import { checkUserSignature } from '../entries.js';
import type { FileContext, ProposalContext } from '../file-context.js';
import { proposalContext, proposalStatement, recordName, type Fields } from './context.js';
import { checkLegacyStreams } from './legacy-streams.js';
import { checkFiles } from './record-files.js';
import { checkCensorship, keyStatements, withNamedKey } from './server-key.js';

const text = z.string();
const streamShape = struct({ id: uint32, payload: text });
/** politeiawww showed `proposalmetadata.json` apart from the files, though it is under the root. */
const hintedShape = struct({ digest: text.optional(), hint: text, payload: text });
const recordShape = struct({
  censorshiprecord: censorshipShape,
  files: goList(struct({ name: text, digest: text.optional(), payload: text })),
  // An entry of neither shape is passed over here, and its payload is reported as not read.
  metadata: goList(z.unknown()),
  version: z.unknown().optional(),
  status: z.unknown().optional(),
  publickey: text.optional(),
  signature: text.optional(),
});
const keyShape = z.object({ serverpublickey: text.optional(), serverPubkey: text.optional() });

/** `json` is the whole file. `inner` is the record: nested in it, or the same object. */
export function checkLegacyRecord(file: FileContext, json: Fields, inner: Fields): Statement[] {
  const whole =
    'censorshiprecord' in inner ? inner : { censorshiprecord: inner, files: inner.files };
  const record = decode(recordShape, whole);
  const { token, merkle } = record.censorshiprecord;
  const hinted = record.metadata
    .flatMap((entry) => hintedShape.safeParse(entry).data ?? [])
    .map((entry) => ({ ...entry, name: METADATA_FILE }));
  const { serverpublickey, serverPubkey } = decode(keyShape, { ...inner, ...json });
  const context = withNamedKey(proposalContext(file, [token]), serverpublickey ?? serverPubkey);
  const files = checkFiles(context, merkle, [...record.files, ...hinted]);
  checkCensorship(context, record.censorshiprecord, files.length > 0);
  return [
    proposalStatement(context),
    ...checkSigners(context, record),
    ...files,
    statement(
      'Not covered',
      "the files' names, any list of eligible tickets, and what stands beside the files, such as a name, status, version, time or amount",
    ),
    ...keyStatements(context),
  ];
}

/** politeiad gave the author in a stream, and politeiawww beside the files. */
function checkSigners(context: ProposalContext, record: z.output<typeof recordShape>): Statement[] {
  const { censorshiprecord, metadata, publickey: publicKey = '', signature = '' } = record;
  const { merkle } = censorshiprecord;
  const streams = metadata.flatMap((entry) => streamShape.safeParse(entry).data ?? []);
  const version = decimalText.safeParse(record.version).data;
  const { authors } = checkLegacyStreams(context, { streams, merkle, version });
  if (publicKey + signature !== '') {
    const author = { publicKey, signature };
    checkUserSignature(context, 'author', `the author of ${recordName(context)}`, author, [merkle]);
    authors.push(author);
  }
  if (authors.length === 0 && record.status !== undefined) {
    context.ledger.unverifiable('author', streams.length > 0 ? 'notUnderstood' : 'notInBundle');
  }
  return authors.map((author) => statement('Author key', author.publicKey));
}
