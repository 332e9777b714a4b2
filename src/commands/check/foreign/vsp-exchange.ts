/** Reads a vspd request and its response, in the forms in which they get saved. */
import * as z from 'zod';
import { FormatError } from '../../../findings/errors.js';
import { decode } from '../../../io/shape.js';
import { fieldsOf, type Fields } from './context.js';
import { spellingsOf, withUnindented, type Spelling } from './spellings.js';

const CLIENT_HEADER = 'vsp-client-signature';
const SERVER_HEADER = 'vsp-server-signature';

export interface SignedBody {
  /** The texts that the body may have been. They differ only in white space. */
  spellings: Spelling[];
  signature: string;
}

export interface Exchange {
  request: SignedBody;
  response: SignedBody;
  /** What the file says of the two signers. */
  pubkey?: string | undefined;
  address?: string | undefined;
}

const body = z.string('expected the body as one string, exactly as it was sent');
const header = z.string('expected the value of that header');
const savedShape = z.object({
  request: body,
  response: body,
  [CLIENT_HEADER]: header,
  [SERVER_HEADER]: header,
  pubkey: z.string().optional(),
  address: z.string().optional(),
});

const HEADER_LINE = /^vsp-(?:client|server)-signature:/im;
/** The four row titles of a record on vspd's admin page, as a browser copies them. */
const PAGE_TITLE = /^[ \t]*(Request|Response)(\s*Signature)?(?=\s)/gm;

export function isExchange(input: Fields | string): boolean {
  if (typeof input === 'string') {
    return HEADER_LINE.test(input) || /^[ \t]*Response\s*Signature\s/m.test(input);
  }
  const keys = lowerKeys(input);
  return ('req' in keys && 'rsp' in keys) || ('request' in keys && 'response' in keys);
}

export function readExchange(input: Fields | string): Exchange {
  if (typeof input === 'string')
    return HEADER_LINE.test(input) ? readTranscript(input) : readPage(input);
  const top = lowerKeys(input);
  const [request, response] = [lowerKeys(top.request), lowerKeys(top.response)];
  const saved = decode(savedShape, {
    ...top,
    // The short keys are those of the records that vspd itself keeps.
    request: top.req ?? request.body ?? top.request,
    response: top.rsp ?? response.body ?? top.response,
    [CLIENT_HEADER]: top.reqs ?? top[CLIENT_HEADER] ?? lowerKeys(request.headers)[CLIENT_HEADER],
    [SERVER_HEADER]: top.rsps ?? top[SERVER_HEADER] ?? lowerKeys(response.headers)[SERVER_HEADER],
  });
  return {
    request: {
      spellings: withUnindented([{ text: saved.request }]),
      signature: saved[CLIENT_HEADER],
    },
    response: {
      spellings: withUnindented([{ text: saved.response }]),
      signature: saved[SERVER_HEADER],
    },
    pubkey: saved.pubkey,
    address: saved.address,
  };
}

/** Go reads keys in any case, so two spellings of one key would leave its value in doubt. */
export function lowerKeys(value: unknown): Fields {
  const entries = Object.entries(fieldsOf(value)).map(
    ([key, field]) => [key.toLowerCase(), field] as const,
  );
  if (new Map(entries).size < entries.length)
    throw new FormatError('a key appears in two spellings');
  return Object.fromEntries(entries);
}

function readPage(text: string): Exchange {
  const titles = [...text.matchAll(PAGE_TITLE)];
  const order = titles.map(([, side, signature]) => `${side}${signature ? ' Signature' : ''}`);
  const expected = 'Request, Request Signature, Response, Response Signature';
  if (order.join(', ') !== expected) {
    throw new FormatError(
      `expected one record, with the rows ${expected}; save each record in a file of its own`,
    );
  }
  const cell = (i: number): string => {
    const { index = 0, 0: title = '' } = titles[i] ?? {};
    return text.slice(index + title.length, titles[i + 1]?.index).trim();
  };
  const signed = (i: number): SignedBody => ({
    spellings: withUnindented([{ text: cell(i) }]),
    // The page's next heading may have been copied with it.
    signature: cell(i + 1).split('\n', 1)[0] ?? '',
  });
  return { request: signed(0), response: signed(2) };
}

/** The two HTTP messages, one after the other. */
function readTranscript(text: string): Exchange {
  const at = text.search(/(?<! )HTTP\/[\d.]+ \d{3}\b/);
  if (at < 0)
    throw new FormatError('it has no status line, such as HTTP/1.1 200 OK, before the response');
  return {
    request: readMessage(text.slice(0, at).trimStart(), CLIENT_HEADER),
    response: readMessage(text.slice(at), SERVER_HEADER),
  };
}

function readMessage(message: string, name: string): SignedBody {
  const end = message.indexOf('\n\n');
  if (end < 0)
    throw new FormatError('a message has no empty line between its headers and its body');
  const signature = new RegExp(`^${name}:(.*)$`, 'im').exec(message.slice(0, end))?.[1];
  if (signature === undefined) throw new FormatError(`it lacks the header ${name}`);
  return { spellings: withUnindented(spellingsOf(message.slice(end + 2))), signature };
}
