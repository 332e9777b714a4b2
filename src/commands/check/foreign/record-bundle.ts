/** A v2 record: tstore's own, or one from `migrate`, signed in the old server's forms. */
import * as z from 'zod';
import { checkToken } from '../../../checks/context.js';
import { attempt, FormatError } from '../../../findings/errors.js';
import { statement, type Statement } from '../../../findings/statement.js';
import { parseJson, parseJsonValues } from '../../../io/json.js';
import { decode, decodeFile, hex64, struct } from '../../../io/shape.js';
import { METADATA_FILE } from '../../../legacy/layout.js';
import type { Signed } from '../../../legacy/model.js';
import { statusChangeText } from '../../../legacy/signed-texts.js';
import { WEB_STATUS } from '../../../legacy/streams.js';
import {
  recordShape,
  statusChangeShape,
  userMetadataShape,
  type ReadRecord,
} from '../../../tstore/read-shapes.js';
import { LEGACY_PLUGIN, STATUS, USER_PLUGIN } from '../../../tstore/shapes.js';
import { v2Token } from '../../../tstore/token.js';
import { checkUserSignature, isLegacyToken } from '../entries.js';
import { keyStatement, type FileContext, type ProposalContext } from '../file-context.js';
import {
  fieldsOf,
  proposalContext,
  proposalStatement,
  recordName,
  refuseMalformedTokens,
} from './context.js';
import { areImported, countAsRemoved, IMPORTED } from './imported.js';
import { checkLegacyStreams, openStream } from './legacy-streams.js';
import { checkFiles, METADATA_FILES } from './record-files.js';
import { checkCensorship, keyStatements, withNamedKey } from './server-key.js';

const bundleShape = struct({ record: recordShape, serverpublickey: z.string().optional() });

type StatusChange = z.output<typeof statusChangeShape>;

export function checkRecordBundle(file: FileContext, json: unknown): Statement[] {
  const { record, serverpublickey } = decode(bundleShape, json);
  const { token, merkle } = record.censorshiprecord;
  const { legacytoken } = record;
  const context = proposalContext(file, [legacytoken ?? token, token]);
  const { authors, changes } = readUserStreams(context, record);
  const entries = [...authors, ...changes];
  refuseMalformedTokens(changes.map((change) => change.token));
  if (legacytoken) checkToken({ ...context, token: v2Token(legacytoken) }, token, context.place);

  const oldToken = areImported(entries) ? importedToken(record) : undefined;
  if (authors.length === 0) context.ledger.unverifiable('author', 'notUnderstood');
  if (oldToken) {
    countAsRemoved(context, authors, ['author']);
    countAsRemoved(context, changes, ['statusChange']);
  } else {
    const subject = `the author of ${recordName(context)}`;
    for (const author of authors) checkUserSignature(context, 'author', subject, author, [merkle]);
    changes.forEach((change, i) => checkStatusChange(context, change, i + 1));
  }
  // `migrate` keeps the old streams beside those that it derives from them.
  const { hasReceipt } = checkLegacyStreams(context, {
    streams: record.metadata
      .filter(({ pluginid }) => legacytoken && pluginid === LEGACY_PLUGIN)
      .map(({ streamid, payload }) => ({ id: streamid, payload })),
    merkle,
    version: record.version,
    counted: entries.map(({ signature }) => signature),
  });
  const files = checkFiles(context, merkle, record.files, oldToken ? METADATA_FILES : []);
  const more = legacytoken ? ', and the old token past its first 16 digits' : '';
  return [
    proposalStatement(context),
    ...(oldToken
      ? [
          statement('Old token', `${oldToken} (as the file says; find it in the git archive)`),
          IMPORTED,
        ]
      : authors.map(({ publicKey }) => statement('Author key', publicKey))),
    ...files,
    statement(
      'Not covered',
      `the files' names, the user id, the record's status, version and time${more}`,
    ),
    ...(hasReceipt ? [{ ...keyStatement(context), label: 'Receipt key' }] : []),
    ...checkServerSignature(context, record, serverpublickey, files.length > 0),
  ];
}

/** Gives no author and no changes for a stream that is not understood. */
function readUserStreams(
  context: ProposalContext,
  record: ReadRecord,
): { authors: (Signed & { token: string })[]; changes: StatusChange[] } {
  const user = userStream(record, 1);
  if (user === undefined)
    throw new FormatError("it has no usermd stream 1, with the author's signature");
  const author = openStream(context, 'usermd stream 1', user, (bytes) =>
    decodeFile(userMetadataShape, bytes),
  );
  const changes = openStream(context, 'usermd stream 2', userStream(record, 2), (bytes) =>
    parseJsonValues(bytes.toString()).map((change) => decode(statusChangeShape, change)),
  );
  const { token } = context;
  return {
    authors: author ? [{ token, publicKey: author.publickey, signature: author.signature }] : [],
    changes: changes ?? [],
  };
}

/** The importer marks a record by putting the old token into its proposalmetadata.json. */
function importedToken({ files }: ReadRecord): string | undefined {
  const { payload = '' } = files.find(({ name }) => name === METADATA_FILE) ?? {};
  const { legacytoken } = fieldsOf(
    attempt(() => parseJson(Buffer.from(payload, 'base64').toString())),
  );
  return hex64.safeParse(legacytoken).data;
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
  const subject = `status change ${ordinal} of ${recordName(context)}`;
  checkUserSignature(
    context,
    'statusChange',
    subject,
    { token, publicKey, signature },
    signedTexts(change),
  );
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
    return [statement('Server key', 'none was used for the record, which no server has signed')];
  }
  checkCensorship(context, censorshiprecord, filesGiveRoot, pin);
  if (identity !== undefined) return [statement('Server key', `${identity} (from --identity)`)];
  const needsIdentity = isMigrated && context.namedKey !== serverKey;
  return [...keyStatements(context), ...(needsIdentity ? [HOW_TO_PIN_IDENTITY] : [])];
}
