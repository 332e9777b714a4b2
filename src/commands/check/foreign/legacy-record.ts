/** A record as the old politeiad or politeiawww gave it, or a censorship record alone. */
import * as z from 'zod';
import { FormatError } from '../../../findings/errors.js';
import { statement, type Statement } from '../../../findings/statement.js';
import { decode, struct, uint32 } from '../../../io/shape.js';
import { METADATA_FILE, STREAM } from '../../../legacy/layout.js';
import { statusChangeText } from '../../../legacy/signed-texts.js';
import { parseGeneral, parseStatusChanges } from '../../../legacy/streams.js';
import { censorshipShape, goList } from '../../../tstore/read-shapes.js';
import type { ForeignContext, Fields } from './context.js';
import { checkFiles } from './record-files.js';
import { checkUserSignature, ServerKey } from './signatures.js';
import { unpinOldKey } from './tstore-era.js';

const text = z.string();
const streamShape = struct({ id: uint32, payload: text });
/** politeiawww showed `proposalmetadata.json` apart from the files, though it is under the root. */
const hintedShape = struct({ digest: text, hint: text, payload: text });
const recordShape = struct({
  censorshiprecord: censorshipShape,
  files: goList(struct({ name: text, digest: text, payload: text })),
  metadata: goList(z.union([streamShape, hintedShape], 'expected a metadata stream')),
  publickey: text.optional(),
  signature: text.optional(),
});
const keyShape = z.object({ serverpublickey: text.optional(), serverPubkey: text.optional() });

/** `inner` is the record in a reply, or the file itself. */
export function checkLegacyRecord(
  context: ForeignContext,
  json: Fields,
  inner: Fields,
): Statement[] {
  const whole =
    'censorshiprecord' in inner ? inner : { censorshiprecord: inner, files: inner.files };
  const record = decode(recordShape, whole);
  const { token, merkle } = record.censorshiprecord;
  const hinted = record.metadata.flatMap((entry) =>
    'hint' in entry ? { ...entry, name: METADATA_FILE } : [],
  );
  const files = checkFiles(context, merkle, [...record.files, ...hinted]);

  const { serverpublickey, serverPubkey } = decode(keyShape, { ...inner, ...json });
  const advice = unpinOldKey(context, [token]);
  const key = new ServerKey(context, serverpublickey ?? serverPubkey);
  // Until June 2018 the server signed the two values as bytes, not as text.
  const early = /^[0-9a-f]{64}$/.test(token) ? [Buffer.from(merkle + token, 'hex')] : [];
  key.checkCensorship(record.censorshiprecord, files.length > 0, early);
  return [
    statement('Proposal', token),
    ...checkAuthor(context, record),
    ...files,
    statement(
      'Not covered',
      "the files' names, the record's status, version and time, and the streams of votes",
    ),
    key.statement,
    ...advice,
  ];
}

function checkAuthor(context: ForeignContext, record: z.output<typeof recordShape>): Statement[] {
  const { token, merkle } = record.censorshiprecord;
  const stream = (id: number): Buffer | undefined => {
    const [found, twin] = record.metadata.filter((entry) => 'id' in entry && entry.id === id);
    if (twin) throw new FormatError(`it has stream ${id} twice`);
    return found && Buffer.from(found.payload);
  };
  const changes = stream(STREAM.statusChanges);
  for (const [i, change] of (changes ? parseStatusChanges(changes) : []).entries()) {
    const { publicKey: publickey, signature, statusNumber, reason } = change;
    if (signature === undefined) context.ledger.unverifiable('statusChange', 'unsigned');
    else {
      const messages = [statusChangeText(token, statusNumber, reason)];
      checkUserSignature(
        context,
        'statusChange',
        `status change ${i + 1}`,
        { publickey, signature },
        messages,
      );
    }
  }

  const general = stream(STREAM.general);
  const { publicKey: publickey, signature = '' } = general
    ? parseGeneral(general)
    : { publicKey: record.publickey, signature: record.signature };
  if (publickey === undefined) return [];
  checkUserSignature(context, 'author', 'the author', { publickey, signature }, [merkle]);
  return [statement('Author key', publickey)];
}
