/** The old server's metadata streams, in a record from politeiad or from `migrate`. */
import { checkAuthorizationEntry } from '../../../checks/vote/authorization.js';
import { noteUnsignedParameters } from '../../../checks/vote/start.js';
import { verifySignedText } from '../../../crypto/engine.js';
import { attempt, FormatError } from '../../../findings/errors.js';
import { STREAM } from '../../../legacy/layout.js';
import type { Signed } from '../../../legacy/model.js';
import { statusChangeText, voteStartText } from '../../../legacy/signed-texts.js';
import * as Streams from '../../../legacy/streams.js';
import { checkUserSignature, noteSignatureUse } from '../entries.js';
import type { ProposalContext } from '../file-context.js';
import { holdsSignedPiece, noteOpened, noteRead } from '../unread.js';
import { recordName } from './context.js';

/** The streams with the author's signature: of a proposal, an invoice and a DCC. */
const AUTHOR_STREAMS = [
  { id: STREAM.general, parse: Streams.parseGeneral },
  { id: 3, parse: Streams.parseCmsAuthor },
  { id: 6, parse: Streams.parseCmsAuthor },
];

interface RecordStreams {
  streams: readonly { id: number; payload: string }[];
  merkle: string;
  /** The record's version, which an authorization signs. */
  version: number | undefined;
  /** Signatures that the record also has in another shape, where they were counted. */
  counted?: readonly string[];
}

/**
 * Undefined if the stream is absent or does not parse, which stops no other check. One that does
 * not parse is left unread. It is an error if it is signed, since an edit could be the cause.
 */
export function openStream<T>(
  context: ProposalContext,
  name: string,
  payload: string | undefined,
  parse: (bytes: Buffer) => T,
): T | undefined {
  if (payload === undefined) return undefined;
  const parsed = attempt(() => parse(Buffer.from(payload)));
  if (!(parsed instanceof FormatError)) {
    noteOpened(context, payload);
    return parsed;
  }
  const message = `${name} of ${recordName(context)}: ${parsed.message}`;
  if (holdsSignedPiece(payload)) context.ledger.report('bundle.invalid', context.place, message);
  return undefined;
}

/** Gives the authors that the streams name, and whether they hold a receipt. */
export function checkLegacyStreams(
  context: ProposalContext,
  { streams, merkle, version, counted = [] }: RecordStreams,
): { authors: Signed[]; hasReceipt: boolean } {
  const { engine, ledger, place, token } = context;
  const read = <T>(id: number, parse: (bytes: Buffer) => T): T | undefined => {
    const [found, twin] = streams.filter((stream) => stream.id === id);
    if (twin) throw new FormatError(`it has stream ${id} twice`);
    return openStream(context, `stream ${id}`, found?.payload, parse);
  };
  const of = (what: string): string => `${what} of ${recordName(context)}`;
  const checkOnce: typeof checkUserSignature = (_, check, subject, entry, messages) =>
    counted.includes(entry.signature) &&
    messages.some((message) => verifySignedText(engine, entry, message))
      ? noteRead(context, entry.signature)
      : checkUserSignature(context, check, subject, entry, messages);

  const authors = AUTHOR_STREAMS.flatMap(({ id, parse }) => read(id, parse) ?? []);
  for (const author of authors) checkOnce(context, 'author', of('the author'), author, [merkle]);

  read(STREAM.statusChanges, Streams.parseStatusChanges)?.forEach((change, i) => {
    const { publicKey, signature, statusNumber, reason } = change;
    const messages = [statusChangeText(token, statusNumber, reason)];
    // The CMS published its records with an entry that has neither a key nor a signature.
    if (signature !== undefined && publicKey + signature !== '') {
      const subject = of(`status change ${i + 1}`);
      checkOnce(context, 'statusChange', subject, { publicKey, signature }, messages);
    } else if (!counted.includes('')) ledger.unverifiable('statusChange', 'unsigned');
  });

  const authorization = version && read(STREAM.authorization, Streams.parseAuthorization);
  if (authorization) {
    const entry = { ...authorization, version };
    const verdicts = checkAuthorizationEntry(context, entry, place, of('the authorization'));
    noteSignatureUse(context, 'authorization', entry, verdicts);
  }

  const start = read(STREAM.voteStart, Streams.parseVoteStart);
  if (start?.structVersion === 1) noteUnsignedParameters(ledger, place);
  if (start) {
    checkUserSignature(context, 'voteStart', of('the vote start'), start, [voteStartText(start)]);
  }
  // The list of eligible tickets has no signature to check.
  read(STREAM.snapshot, Streams.parseSnapshot);
  return { authors, hasReceipt: Boolean(authorization) };
}
