/** A v2 record: tstore's own, or one from `migrate`, signed in the old server's forms. */
import * as z from 'zod';
import { checkToken } from '../../../checks/context.js';
import { attempt, FormatError } from '../../../findings/errors.js';
import { statement, type Statement } from '../../../findings/statement.js';
import { parseJson, parseJsonValues } from '../../../io/json.js';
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
import { checkUserSignature, isLegacyToken } from '../entries.js';
import type { FileContext, ProposalContext } from '../file-context.js';
import { fieldsOf, forProposal, proposalStatement } from './context.js';
import { areImported, countAsRemoved, IMPORTED } from './imported.js';
import { checkFiles } from './record-files.js';
import { checkCensorship, keyStatements, withNamedKey } from './server-key.js';

const bundleShape = struct({ record: recordShape, serverpublickey: z.string().optional() });

const IMPORTER_FILES = ['proposalmetadata.json', 'votemetadata.json'];

type StatusChange = z.output<typeof statusChangeShape>;

export function checkRecordBundle(file: FileContext, json: unknown): Statement[] {
  const { record, serverpublickey } = decode(bundleShape, json);
  const { token, merkle } = record.censorshiprecord;
  const { legacytoken } = record;
  const user = userStream(record, 1);
  if (user === undefined)
    throw new FormatError("it has no usermd stream 1, with the author's signature");
  const { publickey: publicKey, signature } = decode(userMetadataShape, parseJson(user));
  const author = { token: legacytoken ?? token, publicKey, signature };
  const changes = parseJsonValues(userStream(record, 2) ?? '').map((change) =>
    decode(statusChangeShape, change),
  );
  const context = forProposal(file, [author.token, token, ...changes.map((each) => each.token)]);
  if (legacytoken) checkToken({ ...context, token: v2Token(legacytoken) }, token, context.place);

  const isImported = areImported([author, ...changes]) && namesLegacyToken(record);
  if (isImported) {
    countAsRemoved(context, [author], ['author']);
    countAsRemoved(context, changes, ['statusChange']);
  } else {
    checkUserSignature(context, 'author', 'the author', author, [merkle]);
    changes.forEach((change, i) => checkStatusChange(context, change, i + 1));
  }
  const files = checkFiles(context, merkle, record.files, isImported ? IMPORTER_FILES : []);
  const streams = legacytoken
    ? 'other streams, and the old token past its first 16 digits'
    : 'and other streams';
  return [
    proposalStatement(context),
    isImported ? IMPORTED : statement('Author key', publicKey),
    ...files,
    statement(
      'Not covered',
      `the files' names, the user id, the record's status, version and time, ${streams}`,
    ),
    ...checkServerSignature(context, record, serverpublickey, files.length > 0),
  ];
}

/** The importer marks a record by putting the old token into its proposalmetadata.json. */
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

function checkStatusChange(context: ProposalContext, change: StatusChange, ordinal: number): void {
  const { token, status, publickey: publicKey, signature } = change;
  // The status is signed between the version and the reason, and could take digits from either.
  if (!Object.values(STATUS).includes(status))
    throw new FormatError(`there is no status ${status}`);
  if (isLegacyToken(token) && signature === '') {
    checkToken(context, token, context.place);
    return void context.ledger.unverifiable('statusChange', 'unsigned');
  }
  const [subject, entry] = [`status change ${ordinal}`, { token, publicKey, signature }];
  checkUserSignature(context, 'statusChange', subject, entry, signedTexts(change));
}

function signedTexts({ token, version, status, reason }: StatusChange): string[] {
  if (!isLegacyToken(token)) return [`${token}${version}${status}${reason}`];
  return Object.entries(WEB_STATUS)
    .filter(([, name]) => STATUS[name] === status)
    .map(([number]) => statusChangeText(token, Number(number), reason));
}

const HOW_TO_PIN_IDENTITY = statement(
  'To pin it',
  'migrate signs a record with the key of its --identity; pass that key as --identity here',
);

/** Gives the lines that say whose key was trusted. */
function checkServerSignature(
  unnamed: ProposalContext,
  { censorshiprecord, legacytoken }: ReadRecord,
  named: string | undefined,
  filesGiveRoot: boolean,
): Statement[] {
  const { identity, serverKey, ledger } = unnamed;
  const pin = identity === undefined ? 'serverKey' : 'identity';
  const context = withNamedKey(unnamed, named, pin);
  const isMigrated = legacytoken !== undefined;
  if (isMigrated && censorshiprecord.signature === '' && identity === undefined) {
    ledger.unverifiable('censorshipRecord', 'notSigned');
    return [statement('Server key', 'none was used: the record has no signature of a server')];
  }
  checkCensorship(context, censorshiprecord, filesGiveRoot, pin);
  if (identity !== undefined) return [statement('Server key', `${identity} (from --identity)`)];
  const needsIdentity = isMigrated && context.namedKey !== serverKey;
  return [...keyStatements(context), ...(needsIdentity ? [HOW_TO_PIN_IDENTITY] : [])];
}
