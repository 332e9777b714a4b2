/** Tells by its content what a user holds from elsewhere, and checks it. docs/foreign-files.md lists the kinds. */
import { basename } from 'node:path';
import { openEvidenceFolder } from '../../../archive/evidence/folder.js';
import { doubtReusedSignatures } from '../../../checks/reuse.js';
import { attempt, FormatError, RunError } from '../../../findings/errors.js';
import { Ledger } from '../../../findings/ledger.js';
import { statement, type Statement } from '../../../findings/statement.js';
import { quote } from '../../../findings/text.js';
import { foldKey } from '../../../io/shape.js';
import * as Timestamps from '../../../tstore/timestamps/bundles.js';
import { totalsOf } from '../../../verdict/examination.js';
import type { PinName, Pins } from '../../../verdict/pins.js';
import { checkResultOf, type CheckResult } from '../../../verdict/verdict.js';
import { checkCommentsBundle, checkCommentVotesBundle } from './comment-bundles.js';
import { checkCommentTree, isCommentTree } from './comment-tree.js';
import { fieldsOf, type Fields, type ForeignContext, type ForeignInput } from './context.js';
import { checkDcrtimeProofs, dcrtimeForms } from './dcrtime-proofs.js';
import { checkJournalLines, isJournal } from './journal-lines.js';
import { checkLegacyRecord } from './legacy-record.js';
import { checkOldComments, holdsOldComments } from './old-comments.js';
import { checkRecordBundle } from './record-bundle.js';
import { checkSignedMessage, MESSAGE_TEXT } from './signed-message.js';
import { checkTimestampBundle } from './timestamp-bundles.js';
import { checkVotesBundle } from './votes-bundle.js';
import { checkVspExchange } from './vsp.js';
import { isExchange } from './vsp-exchange.js';

interface Recognised {
  kind: string;
  /** Gives what the input shows, in words. Throws a FormatError if it is malformed. */
  run: (context: ForeignContext) => Statement[];
  uses?: PinName[];
  /** For a bundle, which may be empty: all the keys that it can have. */
  keys?: string[];
}

const JOURNAL = 'journal lines';

/** The lines that say whose key was trusted. They alone stand beside an error. */
const TRUST_LABELS = ['Server key', 'To pin it', 'VSP key', 'Address'];

export function checkForeign(input: ForeignInput, path: string, options: Pins): CheckResult {
  const [recognised, other] = recognise(input);
  const unknown = (): RunError => {
    const kinds =
      'a proof, a Politeia bundle or record, journal lines, a signed message or a vspd exchange';
    return new RunError('input', `${path} is neither a migrated folder nor ${kinds}`);
  };
  if (!recognised) throw unknown();
  const { kind, run, uses = [], keys } = recognised;
  const usedPins: PinName[] = [...uses, 'serverKey', 'evidence', 'checkpoints', 'identity'];
  if (options.evidence !== undefined) openEvidenceFolder(options.evidence, options.network.name);

  const ledger = new Ledger();
  const place = { path: basename(path) };
  const context: ForeignContext = { ...options, ledger, place, options, uses: [] };
  const shown = other
    ? new FormatError(`it has the keys of two kinds of file, ${kind} and ${other.kind}`)
    : attempt(() => run(context));
  if (shown instanceof FormatError) {
    // Whatever held before the fault is not to be counted.
    const refused = new Ledger();
    // Elsewhere a line is one of a text inside the file.
    const line = kind === JOURNAL ? shown.line : undefined;
    refused.report('bundle.invalid', { ...place, line }, shown.message);
    const statements = [statement('Input', kind), statement('Server key', 'none was used')];
    return checkResultOf(options, kind, { ledgers: [refused], usedPins, statements });
  }
  doubtReusedSignatures(context.uses);
  const unread = Object.keys(fieldsOf(input)).filter(
    (key) => keys && ![...keys, 'serverpublickey'].includes(key),
  );
  if (unread.length > 0)
    shown.push(statement('Not read', `the keys ${unread.map(quote).join(', ')}`));
  const totals = Object.values(totalsOf({ ledgers: [ledger] }));
  // Nothing checked is not a pass, unless the file is a bundle that truly holds nothing.
  // A signature of unknown kind was checked, though it shows less than it seems to.
  if (
    !ledger.hasErrors &&
    !totals.some(({ verified, reasons }) => verified || reasons?.unknownKind)
  ) {
    if (totals.some(({ unverifiable }) => unverifiable > 0)) {
      ledger.report('bundle.unverified', place, 'nothing in it could be verified');
    } else if (unread.length > 0) throw unknown();
  }
  const statements = ledger.hasErrors
    ? shown.filter(({ label }) => TRUST_LABELS.includes(label))
    : shown;
  return checkResultOf(options, kind, {
    ledgers: [ledger],
    usedPins,
    statements: [statement('Input', kind), ...statements],
  });
}

/** Every kind that the input has the keys of: whichever were checked, the other would pass unread. */
function recognise(input: ForeignInput): Recognised[] {
  if (Array.isArray(input)) {
    const run = (e: ForeignContext): Statement[] => checkOldComments(e, { comments: input });
    return holdsOldComments(input) ? [{ kind: 'v1 comments', run }] : [];
  }
  const message: Recognised = {
    kind: 'signed message',
    run: (e) => checkSignedMessage(e, input),
    uses: ['address'],
  };
  const exchange: Recognised = {
    kind: 'vspd exchange',
    run: (e) => checkVspExchange(e, input),
    uses: ['address', 'vspKey'],
  };
  if (typeof input === 'string') {
    if (isJournal(input)) return [{ kind: JOURNAL, run: (e) => checkJournalLines(e, input) }];
    if (isCommentTree(input))
      return [{ kind: 'comment tree', run: (e) => checkCommentTree(e, input) }];
    // A signed message can say anything, and all of it is signed.
    return MESSAGE_TEXT.test(input) ? [message] : isExchange(input) ? [exchange] : [];
  }
  // Go reads keys in any case. The shapes then refuse those in the wrong one.
  const json = {
    ...Object.fromEntries(Object.entries(input).map(([key, value]) => [foldKey(key), value])),
    ...input,
  };
  const holders = [json, fieldsOf(json.record), fieldsOf(json.proposal)];
  const found = [
    json.method === 'verifymessage' && message,
    'address' in json && 'message' in json && message,
    isExchange(input) && exchange,
    ...holders.map((holder) => recogniseRecord(input, holder)),
    ...dcrtimeForms(json).map((read): Recognised => ({
      kind: 'dcrtime proof',
      run: (e) => checkDcrtimeProofs(e, read(input, e.place.path ?? '')),
      uses: ['files'],
    })),
  ].filter((kind) => !!kind);
  // The files of a migration that are no bundles all have a version.
  if ('formatVersion' in json && found.length === 0) return [];
  return [...found, ...recogniseBundles(input, json)];
}

function recogniseRecord(json: Fields, record: Fields): Recognised | undefined {
  const isBare = 'merkle' in record && 'token' in record && 'signature' in record;
  if (!('censorshiprecord' in record) && !isBare) return undefined;
  const uses: PinName[] = ['files'];
  if ('state' in record && typeof record.version === 'number') {
    return { kind: 'record', run: (e) => checkRecordBundle(e, { ...json, record }), uses };
  }
  const kind = !isBare && 'status' in record ? 'v1 record' : 'censorship record';
  return { kind, run: (e) => checkLegacyRecord(e, json, record), uses };
}

function recogniseBundles(json: Fields, folded: Fields): Recognised[] {
  const timestamps = (
    kind: string,
    read: (json: unknown) => Timestamps.PlacedTimestamp[],
  ): Recognised => ({
    kind: `${kind} timestamps`,
    run: (e) => checkTimestampBundle(e, read(json)),
  });
  const found: Recognised[] = [];
  if ('recordmetadata' in folded) {
    const keys = ['recordmetadata', 'metadata', 'files'];
    found.push({ ...timestamps('record', Timestamps.readRecordTimestamps), keys });
  }
  if (holdsOldComments(folded.comments)) {
    const keys = ['comments', 'accesstime'];
    found.push({ kind: 'v1 comments', run: (e) => checkOldComments(e, json), keys });
  } else if ('comments' in folded) {
    const bundle: Recognised =
      folded.comments && !Array.isArray(folded.comments)
        ? timestamps('comment', Timestamps.readCommentTimestamps)
        : { kind: 'comments', run: (e) => checkCommentsBundle(e, json) };
    found.push({ ...bundle, keys: ['comments', 'accesstime'] });
  }
  const keys = ['auths', 'details', 'votes'];
  if (!keys.some((key) => key in folded)) return found;
  const sample = fieldsOf(fieldsOf(json.auths)[0] ?? json.details ?? fieldsOf(json.votes)[0]);
  let bundle: Recognised = { kind: 'votes', run: (e) => checkVotesBundle(e, json) };
  if ('proofs' in sample) bundle = timestamps('vote', Timestamps.readVoteTimestamps);
  else if ('commentid' in sample && !folded.auths && !folded.details) {
    bundle = { kind: 'comment votes', run: (e) => checkCommentVotesBundle(e, json) };
  }
  return [...found, { ...bundle, keys }];
}
