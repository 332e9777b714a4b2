/** A v2 record: tstore's own, or one from `migrate`, whose signatures have the old server's forms. */
import * as z from 'zod';
import { attempt, FormatError } from '../../../findings/errors.js';
import { statement, type Statement } from '../../../findings/statement.js';
import { parseJson, parseJsonValues } from '../../../io/json.js';
import { readPublicKey } from '../../../io/key-files.js';
import { decode, struct } from '../../../io/shape.js';
import { statusChangeText } from '../../../legacy/signed-texts.js';
import { WEB_STATUS } from '../../../legacy/streams.js';
import {
  recordShape,
  statusChangeShape,
  userMetadataShape,
  type ReadRecord,
} from '../../../tstore/read-shapes.js';
import { STATUS, USER_PLUGIN } from '../../../tstore/shapes.js';
import { v2Token } from '../../../tstore/token.js';
import { checkOneToken, fieldsOf, isLegacyToken, type ForeignContext } from './context.js';
import { checkFiles } from './record-files.js';
import { checkUserSignature, ServerKey } from './signatures.js';
import { countAsRemoved, IMPORTED, isBlanked, unpinOldKey } from './tstore-era.js';

const bundleShape = struct({ record: recordShape, serverpublickey: z.string().optional() });

const IMPORTER_FILES = ['proposalmetadata.json', 'votemetadata.json'];

export function checkRecordBundle(context: ForeignContext, json: unknown): Statement[] {
  const { record, serverpublickey } = decode(bundleShape, json);
  const { token, merkle } = record.censorshiprecord;
  const { legacytoken } = record;
  const { options } = context;

  const user = userStream(record, 1);
  if (user === undefined)
    throw new FormatError("it has no usermd stream 1, with the author's signature");
  const author = decode(userMetadataShape, parseJson(user));
  const isImported =
    !legacytoken && isBlanked({ ...author, token, receipt: '' }) && namesLegacyToken(record);
  const files = checkFiles(context, merkle, record.files, isImported ? IMPORTER_FILES : []);
  const advice = options.identity === undefined ? unpinOldKey(context, [legacytoken ?? token]) : [];
  const key = checkCensorship(context, record, serverpublickey, files.length > 0);
  if (isImported) countAsRemoved(context, ['author']);
  else checkUserSignature(context, 'author', 'the author', author, [merkle]);

  const changes = parseJsonValues(userStream(record, 2) ?? '').map((change) =>
    decode(statusChangeShape, change),
  );
  changes.forEach((change, i) => {
    if (isLegacyToken(change.token) && change.signature === '') {
      context.ledger.unverifiable('statusChange', 'unsigned');
    } else if (isImported && change.signature === '') countAsRemoved(context, ['statusChange']);
    else
      checkUserSignature(
        context,
        'statusChange',
        `status change ${i + 1}`,
        change,
        signedTexts(change),
      );
  });
  if (legacytoken) checkOneToken(context, [token, v2Token(legacytoken)]);
  return [
    checkOneToken(context, [legacytoken ?? token, ...changes.map((change) => change.token)]),
    isImported ? IMPORTED : statement('Author key', author.publickey),
    ...files,
    statement(
      'Not covered',
      "the files' names, the user id, the record's status, version and time, and other streams",
    ),
    key,
    ...advice,
  ];
}

/** As the importer marks its records. */
function namesLegacyToken({ files }: ReadRecord): boolean {
  const { payload = '' } = files.find(({ name }) => name === IMPORTER_FILES[0]) ?? {};
  const { legacytoken } = fieldsOf(
    attempt(() => parseJson(Buffer.from(payload, 'base64').toString())),
  );
  return typeof legacytoken === 'string' && isLegacyToken(legacytoken);
}

function userStream({ metadata }: ReadRecord, id: number): string | undefined {
  const [stream, twin] = metadata.filter((s) => s.pluginid === USER_PLUGIN && s.streamid === id);
  if (twin) throw new FormatError(`it has usermd stream ${id} twice`);
  return stream?.payload;
}

function signedTexts({
  token,
  version,
  status,
  reason,
}: z.output<typeof statusChangeShape>): string[] {
  if (!isLegacyToken(token)) return [`${token}${version}${status}${reason}`];
  return Object.entries(WEB_STATUS)
    .filter(([, name]) => STATUS[name] === status)
    .map(([number]) => statusChangeText(token, Number(number), reason));
}

/** Gives the line that says whose key was trusted. */
function checkCensorship(
  context: ForeignContext,
  record: ReadRecord,
  stated: string | undefined,
  hasFiles: boolean,
): Statement {
  const { signature } = record.censorshiprecord;
  const { ledger, options, serverKey } = context;
  const migrated = record.legacytoken !== undefined;
  if (migrated && signature === '' && options.identity === undefined) {
    ledger.unverifiable('censorshipRecord', 'notSigned');
    return statement('Server key', 'none was used: the record has no signature of a server');
  }
  let key: ServerKey;
  if (options.identity !== undefined) {
    const identity = readPublicKey(options.identity, 'the identity');
    key = new ServerKey(
      { ...context, serverKey: identity },
      stated,
      statement('Server key', `${identity} (from --identity)`),
    );
  } else if (migrated && stated && stated !== serverKey) {
    // migrate signs with the operator's identity, which need not be the old server's.
    key = new ServerKey({ ...context, serverKey: undefined }, stated);
  } else key = new ServerKey(context, stated);
  key.checkCensorship(record.censorshiprecord, hasFiles);
  return key.statement;
}
