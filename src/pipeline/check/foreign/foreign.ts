/** Tells by its content what a user holds from elsewhere, and checks it. docs/receipts.md lists the kinds. */
import { basename } from 'node:path';
import { attempt, FormatError, RunError } from '../../../findings/errors.js';
import { Ledger } from '../../../findings/ledger.js';
import { openEvidenceFolder } from '../../../remote/evidence-folder.js';
import * as Timestamps from '../../../tstore/reading/timestamp-bundles.js';
import type { Trust } from '../../../verify/context.js';
import {
  refuseUnusedOptions,
  resultOf,
  type CheckOptions,
  type CheckResult,
  type InputOption,
} from '../result.js';
import { checkCommentsBundle, checkCommentVotesBundle } from './comment-bundles.js';
import { fieldsOf, type Examination, type Fields } from './examination.js';
import { checkLegacyRecord, unwrapRecord } from './legacy-record.js';
import { checkRecordBundle } from './record-bundle.js';
import { checkSignedMessage, MESSAGE_TEXT } from './signed-message.js';
import { checkTimestampBundle } from './timestamp-bundles.js';
import { checkVotesBundle } from './votes-bundle.js';
import { isExchange } from './vsp-exchange.js';
import { checkVspExchange } from './vsp.js';

interface Recognised {
  kind: string;
  /** Gives what the input shows, in words. Throws a FormatError if it is malformed. */
  examine: (examination: Examination) => string[];
  uses?: InputOption[];
}

/** The lines that say whose key was trusted. They alone stand beside an error. */
const TRUST_LINE = /^(?:Server key|VSP key|Address) /;

export function checkForeign(
  input: Fields | string,
  path: string,
  trust: Trust,
  options: CheckOptions,
): CheckResult {
  const recognised = recognise(input);
  if (!recognised) {
    const kinds = 'a proof, a Politeia bundle or record, a signed message or a vspd exchange';
    throw new RunError('input', `${path} is neither a migrated folder nor ${kinds}`);
  }
  const { kind, examine, uses = [] } = recognised;
  refuseUnusedOptions(kind, options, uses);
  if (options.evidence !== undefined) openEvidenceFolder(options.evidence, trust.network.name);

  const ledger = new Ledger();
  const place = { path: basename(path) };
  const shown = attempt(() => examine({ ...trust, ledger, place, options }));
  if (shown instanceof FormatError) {
    // Whatever held before the fault is not to be counted.
    const refused = new Ledger();
    refused.report('bundle.invalid', place, shown.message);
    return resultOf(
      kind,
      [`Input        ${kind}`, 'Server key   none was used'],
      refused,
      trust,
      options,
    );
  }
  const statements = ledger.hasErrors ? shown.filter((line) => TRUST_LINE.test(line)) : shown;
  const keyed = { ...trust, serverKey: trust.serverKey ?? 'that the file names' };
  return resultOf(kind, [`Input        ${kind}`, ...statements], ledger, keyed, options);
}

function recognise(input: Fields | string): Recognised | undefined {
  const isMessage =
    typeof input === 'string'
      ? MESSAGE_TEXT.test(input)
      : input.method === 'verifymessage' || ('address' in input && 'message' in input);
  if (isMessage) {
    return {
      kind: 'signed message',
      examine: (e) => checkSignedMessage(e, input),
      uses: ['address'],
    };
  }
  if (isExchange(input)) {
    return {
      kind: 'vspd exchange',
      examine: (e) => checkVspExchange(e, input),
      uses: ['address', 'vspKey'],
    };
  }
  return typeof input === 'string' ? undefined : (recogniseRecord(input) ?? recogniseBundle(input));
}

function recogniseRecord(json: Fields): Recognised | undefined {
  const record = unwrapRecord(json);
  const isBare = 'merkle' in record && 'token' in record && 'signature' in record;
  if (!('censorshiprecord' in record) && !isBare) return undefined;
  const uses: InputOption[] = ['files'];
  if ('state' in record && typeof record.version === 'number') {
    return { kind: 'record', examine: (e) => checkRecordBundle(e, { ...json, record }), uses };
  }
  const kind = !isBare && 'status' in record ? 'v1 record' : 'censorship record';
  return { kind, examine: (e) => checkLegacyRecord(e, json), uses };
}

function recogniseBundle(json: Fields): Recognised | undefined {
  const timestamps = (
    kind: string,
    read: (json: unknown) => Timestamps.PlacedTimestamp[],
  ): Recognised => ({
    kind: `${kind} timestamps`,
    examine: (e) => checkTimestampBundle(e, read(json)),
  });
  // The files of a migration that are no bundles all have a version.
  if ('formatVersion' in json) return undefined;
  if ('recordmetadata' in json) return timestamps('record', Timestamps.readRecordTimestamps);
  if ('comments' in json) {
    if (json.comments && !Array.isArray(json.comments))
      return timestamps('comment', Timestamps.readCommentTimestamps);
    return { kind: 'comments', examine: (e) => checkCommentsBundle(e, json) };
  }
  if (!['auths', 'details', 'votes'].some((key) => key in json)) return undefined;
  const sample = fieldsOf(fieldsOf(json.auths)[0] ?? json.details ?? fieldsOf(json.votes)[0]);
  if ('proofs' in sample) return timestamps('vote', Timestamps.readVoteTimestamps);
  if ('commentid' in sample && !json.auths && !json.details) {
    return { kind: 'comment votes', examine: (e) => checkCommentVotesBundle(e, json) };
  }
  return { kind: 'votes', examine: (e) => checkVotesBundle(e, json) };
}
