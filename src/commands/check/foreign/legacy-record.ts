/** A record as the old politeiad or politeiawww gave it, or a censorship record alone. */
import * as z from 'zod';
import { FormatError } from '../../../findings/errors.js';
import { statement, type Statement } from '../../../findings/statement.js';
import { decode, struct, uint32 } from '../../../io/shape.js';
import { METADATA_FILE, STREAM } from '../../../legacy/layout.js';
import { statusChangeText } from '../../../legacy/signed-texts.js';
import { parseGeneral, parseStatusChanges } from '../../../legacy/streams.js';
import { censorshipShape, goList } from '../../../tstore/read-shapes.js';
import { checkUserSignature } from '../entries.js';
import type { FileContext, ProposalContext } from '../file-context.js';
import { forProposal, proposalStatement, type Fields } from './context.js';
import { checkFiles } from './record-files.js';
import { checkCensorship, keyStatements, withNamedKey } from './server-key.js';

const text = z.string();
const streamShape = struct({ id: uint32, payload: text });
/** politeiawww showed `proposalmetadata.json` apart from the files, though it is under the root. */
const hintedShape = struct({ digest: text, hint: text, payload: text });
const recordShape = struct({
  censorshiprecord: censorshipShape,
  files: goList(struct({ name: text, digest: text, payload: text })),
  metadata: goList(z.union([streamShape, hintedShape], 'expected a metadata stream')),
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
  const hinted = record.metadata.flatMap((entry) =>
    'hint' in entry ? { ...entry, name: METADATA_FILE } : [],
  );
  const { serverpublickey, serverPubkey } = decode(keyShape, { ...inner, ...json });
  const context = withNamedKey(forProposal(file, [token]), serverpublickey ?? serverPubkey);
  const files = checkFiles(context, merkle, [...record.files, ...hinted]);
  checkCensorship(context, record.censorshiprecord, files.length > 0);
  return [
    proposalStatement(context),
    ...checkAuthor(context, record),
    ...files,
    statement(
      'Not covered',
      "the files' names, the record's status, version and time, and the streams of votes",
    ),
    ...keyStatements(context),
  ];
}

function checkAuthor(context: ProposalContext, record: z.output<typeof recordShape>): Statement[] {
  const { token, merkle } = record.censorshiprecord;
  const stream = (id: number): Buffer | undefined => {
    const [found, twin] = record.metadata.filter((entry) => 'id' in entry && entry.id === id);
    if (twin) throw new FormatError(`it has stream ${id} twice`);
    return found && Buffer.from(found.payload);
  };
  const changes = stream(STREAM.statusChanges);
  for (const [i, change] of (changes ? parseStatusChanges(changes) : []).entries()) {
    const { publicKey, signature, statusNumber, reason } = change;
    if (signature === undefined) context.ledger.unverifiable('statusChange', 'unsigned');
    else {
      const [subject, entry] = [`status change ${i + 1}`, { publicKey, signature }];
      const messages = [statusChangeText(token, statusNumber, reason)];
      checkUserSignature(context, 'statusChange', subject, entry, messages);
    }
  }

  // politeiad gave the author in a stream, and politeiawww beside the files.
  const general = stream(STREAM.general);
  const { publickey: publicKey = '', signature = '' } = record;
  const authors = [
    ...(general ? [parseGeneral(general)] : []),
    ...(publicKey + signature === '' ? [] : [{ publicKey, signature }]),
  ];
  if (authors.length === 0 && record.status !== undefined) {
    context.ledger.unverifiable('author', 'notInBundle');
  }
  return authors.map((author) => {
    checkUserSignature(context, 'author', 'the author', author, [merkle]);
    return statement('Author key', author.publicKey);
  });
}
