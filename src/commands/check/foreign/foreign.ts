/**
 * Recognises a file that another program made by its content, and checks it.
 * docs/reference/foreign-files.md lists the kinds.
 */
import { basename } from 'node:path';
import { doubtReusedSignatures } from '../../../checks/reuse.js';
import type { CheckCounts } from '../../../findings/checks.js';
import { attempt, FormatError, RunError } from '../../../findings/errors.js';
import { Ledger } from '../../../findings/ledger.js';
import { statement, type Statement } from '../../../findings/statement.js';
import { quote } from '../../../findings/text.js';
import { foldKey } from '../../../io/shape.js';
import * as Timestamps from '../../../tstore/timestamps/bundles.js';
import { totalsOf, type Totals } from '../../../verdict/examination.js';
import type { Pins } from '../../../verdict/pins.js';
import { checkResultOf, type CheckResult } from '../../../verdict/verdict.js';
import { openFileContext, pinsUsedIn, type FileContext } from '../file-context.js';
import { reportUnread } from '../unread.js';
import { checkCommentsBundle, checkCommentVotesBundle } from './comment-bundles.js';
import { checkCommentTree, isCommentTree } from './comment-tree.js';
import { fieldsOf, type Fields, type ForeignInput } from './context.js';
import { checkDcrtimeProofs, dcrtimeForms } from './dcrtime-proofs.js';
import { inUsualForm, RECORD_KEYS, RECORD_LIST_KEYS } from './forms.js';
import { checkJournalLines, isJournal } from './journal-lines.js';
import { checkOldComments, holdsOldComments } from './old-comments.js';
import { checkOldVotes } from './old-votes.js';
import { checkForeignRecord, checkRecordList, kindOfRecord } from './records.js';
import { checkSignedMessage, MESSAGE_TEXT } from './signed-message.js';
import { checkTimestampBundle } from './timestamp-bundles.js';
import { checkVoteReceipts } from './vote-receipts.js';
import { checkVotesBundle } from './votes-bundle.js';
import { checkVspExchange } from './vsp.js';
import { isExchange } from './vsp-exchange.js';

interface Recognised {
  kind: string;
  /** Gives what the input shows, in words. Throws a FormatError if it is malformed. */
  run: (context: FileContext) => Statement[];
  /** For a bundle: the top-level keys that are read. Any other is named as not read. */
  keys?: string[];
}

const JOURNAL = 'journal lines';

/** The lines that say whose key was trusted. A result with an error shows only these. */
const TRUST_LABELS = ['Server key', 'Receipt key', 'To pin it', 'VSP key', 'Address'];

export function checkForeign(input: ForeignInput, path: string, pins: Pins): CheckResult {
  const usual = typeof input === 'string' ? input : inUsualForm(input);
  const [recognised, other] = recognise(usual);
  const unknown = (): RunError => {
    const kinds =
      'a proof, a Politeia bundle or record, journal lines, a signed message or a vspd exchange';
    return new RunError('input', `${path} is neither a migrated folder nor ${kinds}`);
  };
  if (!recognised) throw unknown();
  const { kind, run, keys } = recognised;
  const context = openFileContext(pins, basename(path));
  const { ledger, place } = context;
  const resultOf = (counted: Ledger, shown: Statement[]): CheckResult =>
    checkResultOf(pins, kind, {
      ledgers: [counted],
      usedPins: pinsUsedIn(context),
      statements: [statement('Input', kind), ...shown],
    });

  const shown = other
    ? new FormatError(`it has the keys of two kinds of file, ${kind} and ${other.kind}`)
    : attempt(() => run(context));
  if (shown instanceof FormatError) {
    // A new ledger, because what was verified before the fault must not be counted.
    const refused = new Ledger();
    // Only a journal's error has a line of the file. Others count the lines of a text inside it.
    const line = kind === JOURNAL ? shown.line : undefined;
    refused.report('bundle.invalid', { ...place, line }, shown.message);
    return resultOf(refused, [statement('Server key', 'none was used')]);
  }
  doubtReusedSignatures(context.signatureUses);
  if (ledger.hasErrors) {
    return resultOf(
      ledger,
      shown.filter(({ label }) => TRUST_LABELS.includes(label)),
    );
  }
  const unread = Object.keys(fieldsOf(usual)).filter(
    (key) => keys && ![...keys, 'serverpublickey'].includes(key),
  );
  const totals = totalsOf({ ledgers: [ledger] });
  if (unread.length > 0) {
    if (Object.keys(totals).length === 0) throw unknown();
    shown.push(statement('Not read', `the keys ${unread.map(quote).join(', ')}`));
  }
  reportUnread(context, input);
  const weakness = whyUnverified(totals, pins);
  if (weakness) ledger.report('bundle.unverified', place, weakness);
  return resultOf(ledger, shown);
}

/** Why a file with no error may still be anybody's work. An empty bundle claims nothing. */
function whyUnverified(totals: Totals, { serverKey }: Pins): string | undefined {
  if (Object.keys(totals).length === 0) return undefined;
  // `vspEcho` does not count: it shows only that a response repeats the request in the same file.
  const all = Object.values({ ...totals, vspEcho: undefined });
  // `unknownKind` means that the pinned key did sign, though perhaps only a receipt.
  const hasFit = (counts: CheckCounts | undefined): boolean =>
    Boolean(counts?.verified || counts?.reasons?.unknownKind);
  if (!all.some(hasFit)) return 'nothing in it could be verified';
  if (totals.merkle?.reasons?.removedByImport) return 'no signature in it covers its files';
  if (serverKey === undefined) return undefined;
  // A receipt in a record covers an authorization, which anybody could copy from the true record.
  if (totals.censorshipRecord) {
    const isSigned = hasFit(totals.censorshipRecord) && !totals.censorshipRecord.reasons?.notSigned;
    return isSigned
      ? undefined
      : 'the server did not sign the record, so anybody could have made it';
  }
  return (totals.voteStart ?? totals.receipt) && !hasFit(totals.receipt)
    ? 'the server signed nothing in it, so anybody could have made it'
    : undefined;
}

/** Every kind whose keys the input has. Two are an error, as one of them would go unread. */
function recognise(input: Fields | string): Recognised[] {
  const message: Recognised = {
    kind: 'signed message',
    run: (context) => checkSignedMessage(context, input),
  };
  const exchange: Recognised = {
    kind: 'vspd exchange',
    run: (context) => checkVspExchange(context, input),
  };
  if (typeof input === 'string') {
    if (isJournal(input))
      return [{ kind: JOURNAL, run: (context) => checkJournalLines(context, input) }];
    if (isCommentTree(input))
      return [{ kind: 'comment tree', run: (context) => checkCommentTree(context, input) }];
    // A signed message comes first, because its text may well look like an exchange.
    return MESSAGE_TEXT.test(input) ? [message] : isExchange(input) ? [exchange] : [];
  }
  // Go ignores the case of keys, so recognition does too. The reader then refuses a wrong case.
  const json = {
    ...Object.fromEntries(Object.entries(input).map(([key, value]) => [foldKey(key), value])),
    ...input,
  };
  const holders = [json, ...RECORD_KEYS.map((key) => json[key])];
  const found = [
    json.method === 'verifymessage' && message,
    'address' in json && 'message' in json && message,
    isExchange(input) && exchange,
    ...holders.map((holder) => recogniseRecord(input, holder)),
    ...dcrtimeForms(json).map((read): Recognised => ({
      kind: 'dcrtime proof',
      run: (context) => checkDcrtimeProofs(context, read(input, context.place.path ?? '')),
    })),
  ].filter((kind) => !!kind);
  // A migration's manifest and indexes also have keys like `comments`. No bundle has a version.
  if ('formatVersion' in json && found.length === 0) return [];
  return [...found, ...recogniseBundles(input, json)];
}

function recogniseRecord(json: Fields, record: unknown): Recognised | undefined {
  const kind = kindOfRecord(record);
  return kind ? { kind, run: (context) => checkForeignRecord(context, json, record) } : undefined;
}

function recogniseRecordList(json: Fields, key: string): Recognised[] {
  const list = Object.values(fieldsOf(json[key]));
  const isEmpty = typeof json[key] === 'object' && list.length === 0;
  const kind = isEmpty ? 'v1 record' : list.map(kindOfRecord).find(Boolean);
  return kind
    ? [{ kind, run: (context) => checkRecordList(context, json, list), keys: [key] }]
    : [];
}

function recogniseBundles(json: Fields, folded: Fields): Recognised[] {
  const timestamps = (
    kind: string,
    read: (json: unknown) => Timestamps.PlacedTimestamp[],
  ): Recognised => ({
    kind: `${kind} timestamps`,
    run: (context) => checkTimestampBundle(context, read(json)),
  });
  const found = RECORD_LIST_KEYS.flatMap((key) => recogniseRecordList(json, key));
  if ('castvotes' in folded || 'startvote' in folded) {
    const keys = ['startvote', 'castvotes', 'startvotereply'];
    found.push({ kind: 'v1 votes', run: (context) => checkOldVotes(context, json), keys });
  }
  if ('receipts' in folded) {
    const keys = ['receipts'];
    found.push({ kind: 'vote receipts', run: (context) => checkVoteReceipts(context, json), keys });
  }
  if ('recordmetadata' in folded) {
    const keys = ['recordmetadata', 'metadata', 'files'];
    found.push({ ...timestamps('record', Timestamps.readRecordTimestamps), keys });
  }
  if (holdsOldComments(folded.comments)) {
    const keys = ['comments', 'accesstime'];
    found.push({ kind: 'v1 comments', run: (context) => checkOldComments(context, json), keys });
  } else if ('comments' in folded) {
    const bundle: Recognised =
      folded.comments && !Array.isArray(folded.comments)
        ? timestamps('comment', Timestamps.readCommentTimestamps)
        : { kind: 'comments', run: (context) => checkCommentsBundle(context, json) };
    found.push({ ...bundle, keys: ['comments', 'accesstime'] });
  }
  const keys = ['auths', 'details', 'votes'];
  if (!keys.some((key) => key in folded)) return found;
  const sample = fieldsOf(fieldsOf(json.auths)[0] ?? json.details ?? fieldsOf(json.votes)[0]);
  let bundle: Recognised = { kind: 'votes', run: (context) => checkVotesBundle(context, json) };
  if ('proofs' in sample) bundle = timestamps('vote', Timestamps.readVoteTimestamps);
  else if ('commentid' in sample && !folded.auths && !folded.details) {
    bundle = { kind: 'comment votes', run: (context) => checkCommentVotesBundle(context, json) };
  }
  return [...found, { ...bundle, keys }];
}
