/**
 * Parsers for the record's own files. Each throws a FormatError that names the cause.
 * https://github.com/decred/politeia/blob/51a60c45/mdstream/mdstream.go
 * https://github.com/decred/politeia/blob/51a60c45/decredplugin/decredplugin.go
 */
import * as z from 'zod';
import { FormatError } from '../findings/errors.js';
import { decodeUtf8, parseJson, parseJsonValues } from '../io/json.js';
import { decimalText, decode, decodeFile, hex64, listOf, struct } from '../io/shape.js';
import { uint32, uint64, unixTime } from '../io/shape.js';
import type * as Model from './model.js';
import { splitUsualSnapshot, TicketList } from './ticket-list.js';

const text = z.string();
const versioned = struct({ version: z.literal([1, 2]) });

// The backend and the web server each numbered the statuses in their own way.
const BACKEND_STATUS = {
  1: 'unreviewed',
  2: 'public',
  3: 'censored',
  4: 'unreviewed',
  5: 'archived',
} as const;
export const WEB_STATUS = {
  2: 'unreviewed',
  3: 'censored',
  4: 'public',
  5: 'unreviewed',
  6: 'archived',
} as const;

const recordMetadata = struct({
  version: z.literal(1),
  iteration: z.int().min(0),
  status: z.literal([1, 2, 3, 4, 5]),
  merkle: hex64,
  timestamp: unixTime,
  token: text,
});

export function parseRecordMetadata(bytes: Uint8Array): Model.RecordMetadata {
  const { iteration, status, merkle, timestamp, token } = decodeFile(recordMetadata, bytes);
  return { iteration, status: BACKEND_STATUS[status], merkle, timestamp, token };
}

const general = struct({
  version: z.literal([1, 2]),
  timestamp: unixTime,
  name: text.optional(),
  publickey: text,
  signature: text,
});

export function parseGeneral(bytes: Uint8Array): Model.General {
  const { version, timestamp, name, publickey, signature } = decodeFile(general, bytes);
  if ((version === 1) !== (name !== undefined)) {
    throw new FormatError('name: struct version 1 has one, and version 2 has none');
  }
  return { timestamp, name, publicKey: publickey, signature };
}

const cmsAuthor = struct({ timestamp: unixTime, publickey: text, signature: text });

export function parseCmsAuthor(bytes: Uint8Array): Model.General {
  const { timestamp, publickey, signature } = decodeFile(cmsAuthor, bytes);
  return { timestamp, publicKey: publickey, signature };
}

const proposalMetadata = struct({
  name: text,
  linkby: unixTime.optional(),
  linkto: text.optional(),
});

export function parseProposalMetadata(bytes: Uint8Array): Model.ProposalMetadata {
  const { name, linkby, linkto } = decodeFile(proposalMetadata, bytes);
  return { name, linkBy: linkby || undefined, linkTo: linkto || undefined };
}

const statusChange = struct({
  version: z.literal([1, 2]),
  newstatus: z.literal([2, 3, 4, 5, 6]),
  statuschangemessage: text.default(''),
  signature: text.optional(),
  adminpubkey: text,
  timestamp: unixTime,
});

export function parseStatusChanges(bytes: Uint8Array): Model.StatusChange[] {
  return parseJsonValues(decodeUtf8(bytes)).map((value) => {
    const change = decode(statusChange, value);
    if ((change.version === 2) !== (change.signature !== undefined)) {
      throw new FormatError('signature: struct version 2 has one, and version 1 has none');
    }
    return {
      status: WEB_STATUS[change.newstatus],
      statusNumber: change.newstatus,
      reason: change.statuschangemessage,
      publicKey: change.adminpubkey,
      signature: change.signature,
      timestamp: change.timestamp,
    };
  });
}

const authorization = struct({
  version: z.literal(1),
  receipt: text,
  timestamp: unixTime,
  action: z.enum(['authorize', 'revoke']).optional(),
  token: text,
  signature: text,
  publickey: text,
});

export function parseAuthorization(bytes: Uint8Array): Model.Authorization {
  const { token, action, publickey, signature, receipt, timestamp } = decodeFile(
    authorization,
    bytes,
  );
  return {
    token,
    action: action ?? 'authorize',
    signsAction: action !== undefined,
    publicKey: publickey,
    signature,
    receipt,
    timestamp,
  };
}

const MAX_OPTIONS = 64;
const distinct = (values: unknown[]): boolean => new Set(values).size === values.length;
const voteParameters = {
  token: text,
  mask: uint64,
  duration: uint32,
  // The earliest votes had no percentages, which Go reads as zero.
  quorumpercentage: uint32.default(0),
  passpercentage: uint32.default(0),
  options: z
    .array(z.unknown())
    .max(MAX_OPTIONS)
    .pipe(z.array(struct({ id: text, description: text, bits: uint64 })))
    .refine((options) => distinct(options.map(({ id }) => id)), 'two options have the same id')
    .refine(
      (options) => distinct(options.map(({ bits }) => bits)),
      'two options have the same bits',
    ),
};
const voteStartV1 = struct({ publickey: text, vote: struct(voteParameters), signature: text });
const voteStartV2 = struct({
  publickey: text,
  vote: struct({ ...voteParameters, proposalversion: uint32, type: z.literal([1, 2]) }),
  signature: text,
});

export function parseVoteStart(bytes: Uint8Array): Model.VoteStart {
  const value = parseJson(decodeUtf8(bytes));
  const { version } = decode(versioned, value);
  const v2 = version === 2 ? decode(voteStartV2, value) : undefined;
  const { publickey, signature, vote } = v2 ?? decode(voteStartV1, value);
  return {
    structVersion: version,
    publicKey: publickey,
    signature,
    token: vote.token,
    proposalVersion: v2?.vote.proposalversion,
    type: v2?.vote.type === 2 ? 'runoff' : 'standard',
    mask: vote.mask,
    duration: vote.duration,
    quorumPercentage: vote.quorumpercentage,
    passPercentage: vote.passpercentage,
    options: vote.options,
  };
}

const snapshot = struct({
  version: z.literal(1),
  startblockheight: decimalText,
  startblockhash: hex64,
  endheight: decimalText,
  eligibletickets: listOf(/^[0-9a-f]{64}$/, 'a ticket id').nullable(),
});

export function parseSnapshot(bytes: Uint8Array): Model.Snapshot {
  const usual = splitUsualSnapshot(bytes);
  const fields = decodeFile(snapshot, usual?.rest ?? bytes);
  const tickets = usual?.tickets ?? TicketList.of(fields.eligibletickets ?? []);
  return {
    startHeight: fields.startblockheight,
    startHash: fields.startblockhash,
    endHeight: fields.endheight,
    tickets,
  };
}
