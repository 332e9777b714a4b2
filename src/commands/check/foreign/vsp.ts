/**
 * vspd's two-way accountability: a ticket's owner signs the request, and the VSP its response.
 * https://github.com/decred/vspd/blob/e5d449f1/docs/two-way-accountability.md
 */
import { isDeepStrictEqual } from 'node:util';
import { asBuffer, fromBase64, fromHex } from '../../../crypto/bytes.js';
import { encodeAddress } from '../../../decred/address.js';
import { ticketVoter } from '../../../decred/ticket.js';
import { attempt, FormatError, RunError } from '../../../findings/errors.js';
import { statement, type Statement } from '../../../findings/statement.js';
import { quote } from '../../../findings/text.js';
import { parseJson } from '../../../io/json.js';
import { findTickets, type FileContext } from '../file-context.js';
import { noteRead } from '../unread.js';
import { fieldsOf, type Fields } from './context.js';
import { isOnNetwork, pinnedAddress, signerOf } from './signed-message.js';
import { compactJson, spellingStatement, type Spelling } from './spellings.js';
import { lowerKeys, readExchange, type Exchange } from './vsp-exchange.js';

export function checkVspExchange(context: FileContext, input: Fields | string): Statement[] {
  const saved = readExchange(input);
  for (const { signature, spellings } of [saved.request, saved.response]) {
    noteRead(context, signature, spellings[0]?.text);
  }
  const exchange = withEchoedRequest(saved);
  const request = bodyOf(exchange.request.spellings);
  const { tickethash } = request;
  const ticket =
    typeof tickethash === 'string' && /^[0-9a-f]{64}$/.test(tickethash) ? tickethash : undefined;
  const [address, signedRequest] = checkRequest(context, exchange, ticket);
  const [key, signedResponse] = checkResponse(context, exchange);
  checkEcho(context, exchange, request, signedRequest);
  return [
    ...(ticket ? [statement('Ticket', ticket)] : []),
    ...spellingStatement('the request', signedRequest),
    ...spellingStatement('the response', signedResponse),
    statement(
      'Not covered',
      'the method, the path, the status, other headers, and any text around them',
    ),
    address,
    key,
  ];
}

/** A client may space its JSON in any way, so the response's copy of it is tried first. */
function withEchoedRequest(exchange: Exchange): Exchange {
  const { spellings, signature } = exchange.request;
  const echo = bodyOf(exchange.response.spellings).request;
  const text = typeof echo === 'string' ? Buffer.from(echo, 'base64').toString() : '';
  const compact = compactJson(text);
  if (compact === undefined || compact !== compactJson(spellings[0]?.text ?? '')) return exchange;
  const echoed = spellings.find((form) => form.text === text) ?? {
    text,
    change: 'spaced as the response repeats it',
  };
  return { ...exchange, request: { spellings: [echoed, ...spellings], signature } };
}

/** The line that says whose key it was, and the form that this key signed. */
type Outcome = [statement: Statement, signed: Spelling | undefined];

function bodyOf([first]: Spelling[]): Fields {
  const json = attempt(() => parseJson(first?.text ?? ''));
  return json instanceof FormatError ? {} : lowerKeys(json);
}

/** vspd wrote keys and signatures in hex until August 2020, and in base64 since. */
function fromHexOrBase64(text: string, length: number): Buffer | undefined {
  const bytes = fromHex(text.trim(), length) ?? fromBase64(text.trim());
  return bytes?.length === length ? bytes : undefined;
}

function checkRequest(
  context: FileContext,
  { request, address: stated }: Exchange,
  ticket: string | undefined,
): Outcome {
  const { ledger, place } = context;
  const pinned = pinnedAddress(context);
  const committed = pinned ?? commitmentOf(context, ticket);
  const expected = committed ?? stated?.trim();
  const signers = request.spellings.map(({ text }) => signerOf(context, text, request.signature));
  const signer = signers.find((address) => address !== undefined);
  const signed = expected === undefined ? undefined : request.spellings[signers.indexOf(expected)];
  if (expected !== undefined && !isOnNetwork(context, expected)) ledger.failed('vspRequest');
  else if (signer === undefined || (expected !== undefined && !signers.includes(expected))) {
    const hint =
      committed && !pinned
        ? '; if the ticket has an alternate signing address, pass --address'
        : '';
    const message = expected
      ? `the request is not signed by ${expected}${hint}`
      : 'no key can be recovered from its signature';
    ledger.failed('vspRequest', { code: 'vsp.requestSignature', ...place, message });
  } else if (committed) ledger.verified('vspRequest');
  else ledger.unverifiable('vspRequest', 'noAddress');

  if (committed)
    return [
      statement(
        'Address',
        `${committed} (${pinned ? 'from --address' : "the ticket's commitment"})`,
      ),
      signed,
    ];
  const claim = expected
    ? `the file itself names ${quote(expected)}`
    : `the signature gives ${signer ?? 'none'}`;
  return [statement('Address', `none is trusted; ${claim}`), signed];
}

function commitmentOf(context: FileContext, ticket: string | undefined): string | undefined {
  const transaction = ticket && findTickets(context, [ticket])?.get(ticket);
  if (!transaction) return undefined;
  const voter = ticketVoter(transaction);
  if ('problem' in voter) throw new FormatError(`${ticket}: ${voter.problem}`);
  return encodeAddress(voter.keyHash, context.network);
}

function checkResponse(
  { engine, ledger, place, vspKey, usedPins }: FileContext,
  { response, pubkey }: Exchange,
): Outcome {
  usedPins.add('vspKey');
  const pinned = vspKey === undefined ? undefined : fromHexOrBase64(vspKey, 32);
  if (vspKey !== undefined && !pinned)
    throw new RunError('usage', '--vsp-key must be 32 bytes, in base64 or hex');
  const key = pinned ?? (pubkey === undefined ? undefined : fromHexOrBase64(pubkey, 32));
  if (!key && pubkey !== undefined)
    throw new FormatError('pubkey: expected 32 bytes, in base64 or hex');
  const shown = key && asBuffer(key).toString('base64');

  const signature = fromHexOrBase64(response.signature, 64);
  const signed =
    key &&
    signature &&
    response.spellings.find(({ text }) => engine.verifyEd25519(signature, Buffer.from(text), key));
  if (!signature || (key && !signed)) {
    const message = signature
      ? `the response is not signed by ${shown}`
      : 'its signature is not 64 bytes in base64 or hex';
    ledger.failed('vspResponse', { code: 'vsp.responseSignature', ...place, message });
  } else if (pinned) ledger.verified('vspResponse');
  else ledger.unverifiable('vspResponse', key ? 'unpinnedKey' : 'noVspKey');

  if (pinned) return [statement('VSP key', `${shown} (from --vsp-key)`), signed];
  return [
    statement('VSP key', `none is trusted${shown ? `; the file itself names ${shown}` : ''}`),
    signed,
  ];
}

/** The response must repeat the request. Otherwise any signed response could be shown beside it. */
function checkEcho(
  { ledger, place }: FileContext,
  exchange: Exchange,
  request: Fields,
  signed: Spelling | undefined,
): void {
  const echo = bodyOf(exchange.response.spellings).request;
  if (echo === undefined || echo === null) return void ledger.unverifiable('vspEcho', 'noEcho');
  const holds =
    typeof echo === 'string'
      ? (signed ? [signed] : exchange.request.spellings).some(
          ({ text }) => Buffer.from(text).toString('base64') === echo,
        )
      : isDeepStrictEqual(withoutEmptyFields(lowerKeys(echo)), withoutEmptyFields(request));
  ledger.judge('vspEcho', holds, {
    code: 'vsp.echo',
    ...place,
    message: 'the response answers another request',
  });
}

/** In 2020 vspd repeated a request from its parsed form, where absent fields became empty. */
function withoutEmptyFields(fields: Fields): Fields {
  const isEmpty = (value: unknown): boolean =>
    typeof value === 'object'
      ? Object.keys(fieldsOf(value)).length === 0
      : value === '' || value === 0 || value === false;
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => !isEmpty(value)));
}
