/** A version's content: its files hash to the merkle root, and the author signed that root. */
import { verifySignedText, type Engine } from '../../crypto/engine.js';
import type { Verdict } from '../../findings/checks.js';
import { quote } from '../../findings/text.js';
import { decodeUtf8, parseJson } from '../../io/json.js';
import { INDEX_FILE, METADATA_FILE, RECORD_FILE, STREAM, streamPath } from '../../legacy/layout.js';
import type { General, PayloadFile, Proposal, Version } from '../../legacy/model.js';
import { firstLineOfIndex, parseOrReport } from '../../legacy/proposal.js';
import { isCms, type RecordKind } from '../../legacy/record-kinds.js';
import { checkSignature, checkToken, type Context } from '../context.js';
import { couldBeNode, payloadRoot } from './payload.js';

export interface ContentVerdicts {
  merkle: Verdict;
  author: Verdict;
}

export function checkContent(
  context: Context,
  version: Version,
  kind: RecordKind,
): ContentVerdicts {
  checkRequiredFiles(context, version, kind);
  checkSignedKind(context, version, kind);
  if (version.record) checkToken(context, version.record.token, recordPlace(version));
  checkName(context, version);
  const { ledger } = context;
  const payload = version.payload.length > 0 ? payloadRoot(version.payload) : undefined;
  const merkle = checkMerkle(context, version, payload?.root);
  const verdicts = { merkle, author: checkAuthor(context, version, kind, merkle) };
  if (verdicts.merkle === 'verified' && payload?.ambiguity) {
    ledger.doubt({
      code: 'merkle.coincidence',
      ...recordPlace(version),
      message: payload.ambiguity,
      // The server accepted only text as a record's main file.
      isImpossible: version.payload.some(
        (file) => file.name === kind.mainFile && couldBeNode(file),
      ),
      overturn: () => (verdicts.merkle = ledger.overturn('merkle', verdicts.merkle)),
    });
  }
  return verdicts;
}

export function checkVersionNumbers({ ledger, token }: Context, { versions }: Proposal): void {
  if (versions.length === 0) ledger.report('version.gap', { path: token }, 'it has no version');
  versions.forEach(({ number, folder }, i) => {
    const expected = (versions[i - 1]?.number ?? 0) + 1;
    if (number === expected) return;
    ledger.report(
      'version.gap',
      { path: folder, values: { missing: expected } },
      `version ${expected} is missing before this one`,
    );
  });
}

export function recordPlace({ folder }: Version): { path: string; line: number } {
  return { path: `${folder}/${RECORD_FILE}`, line: 1 };
}

function checkRequiredFiles({ ledger }: Context, version: Version, kind: RecordKind): void {
  const { folder, general, payload } = version;
  const require = (present: unknown, path: string): void => {
    if (!present) ledger.report('file.missing', { path }, 'the version needs this file');
  };
  const payloadFile = (name: string): unknown => payload.find((file) => file.name === name);
  require(version.recordFile, recordPlace(version).path);
  require(version.streams.get(kind.authorStream), streamPath(folder, kind.authorStream));
  require(payloadFile(kind.mainFile), `${folder}/payload/${kind.mainFile}`);
  if (!isCms(kind) && general && general.name === undefined) {
    require(payloadFile(METADATA_FILE), `${folder}/payload/${METADATA_FILE}`);
  }
}

/**
 * Checks that an invoice or a DCC really is one. File names are not signed, so a proposal could
 * otherwise escape its checks under an invoice's names.
 */
function checkSignedKind({ ledger }: Context, { payload }: Version, kind: RecordKind): void {
  const file = payload.find(({ name }) => name === kind.mainFile);
  if (!file || kind.signedKey === undefined) return;
  const content = parseOrReport(file, (bytes) => parseJson(decodeUtf8(bytes)), ledger);
  if (content === undefined || Object.hasOwn(Object(content) as object, kind.signedKey)) return;
  const message = `it has no ${quote(kind.signedKey)}, so what the author signed is no ${kind.name}`;
  ledger.report('file.invalid', { path: file.path, line: 1 }, message);
}

function checkMerkle({ ledger }: Context, version: Version, root: string | undefined): Verdict {
  if (!version.record || root === undefined) return ledger.failed('merkle');
  return ledger.judge('merkle', root === version.record.merkle, {
    code: 'merkle.mismatch',
    ...recordPlace(version),
    message: `the files in payload/ have the root ${root}, not ${version.record.merkle}`,
  });
}

function checkAuthor(
  context: Context,
  { record, general, folder, number, payload }: Version,
  kind: RecordKind,
  merkle: Verdict,
): Verdict {
  const { engine, ledger } = context;
  if (!record || !general) return ledger.failed('author');
  if (verifySignedText(engine, general, record.merkle)) return ledger.verified('author');

  const place = { path: streamPath(folder, kind.authorStream), line: 1 };
  const subject = `the author of version ${number}`;
  const unsigned = merkle === 'verified' && findUnsignedFiles(engine, general, payload);
  if (!unsigned) {
    const claim = { subject, entry: general, messages: [record.merkle], ...place };
    return checkSignature(context, { check: 'author', code: 'author.signature', ...claim });
  }
  const names = unsigned.map(({ name }) => quote(name)).join(', ');
  ledger.doubt({
    code: 'author.unsignedFile',
    ...place,
    message: `${subject} signed only some of its files; not signed: ${names}`,
    leftovers: unsigned.map(({ path }) => path),
  });
  // Whoever left the file there, the signature does not cover the version as it stands.
  return ledger.failed('author');
}

/** The name in stream 0 is unsigned, but the server copied it from signed text. */
function checkName({ ledger }: Context, version: Version): void {
  const stated = version.general?.name;
  const signed = version.metadata?.name ?? firstLineOfIndex(version);
  if (stated === undefined || signed === undefined || stated === signed) return;
  ledger.report(
    'name.mismatch',
    { path: streamPath(version.folder, STREAM.general), line: 1 },
    `the name ${quote(stated)} is not the signed one, ${quote(signed)}`,
  );
}

/** Every subset costs a signature check. The server took five attachments in one edit. */
const MAX_ATTACHMENTS = 8;

/**
 * The attachments without which the author's signature fits the payload, if there are any. Until
 * February 2019, the first edit after a restart of the server deleted no attachment. A file that
 * the author had removed stayed in the version and in its merkle root, unsigned.
 */
function findUnsignedFiles(
  engine: Engine,
  author: General,
  payload: readonly PayloadFile[],
): PayloadFile[] | undefined {
  // Every server that had this fault wrote the name into the author's stream. Later ones did not.
  if (author.name === undefined || !payload.some(({ name }) => name === INDEX_FILE)) {
    return undefined;
  }
  const attachments = payload.filter(({ name }) => name !== INDEX_FILE && name !== METADATA_FILE);
  if (attachments.length > MAX_ATTACHMENTS) return undefined;
  for (let subset = 1; subset < 2 ** attachments.length; subset++) {
    const unsigned = attachments.filter((_, i) => subset & (1 << i));
    const { root, ambiguity } = payloadRoot(payload.filter((file) => !unsigned.includes(file)));
    if (!ambiguity && verifySignedText(engine, author, root)) return unsigned;
  }
  return undefined;
}
