/** An address, a signature and a message, as dcrwallet's `verifymessage` takes them. */
import * as z from 'zod';
import { fromBase64 } from '../../../crypto/bytes.js';
import { sha256Hex } from '../../../crypto/hash.js';
import { decodeAddress, encodeAddress } from '../../../decred/address.js';
import { NETWORKS } from '../../../decred/networks.js';
import { recoverSigner } from '../../../decred/signed-message.js';
import { FormatError, RunError } from '../../../findings/errors.js';
import { statement, type Statement } from '../../../findings/statement.js';
import { countOf, quote } from '../../../findings/text.js';
import { decode, struct } from '../../../io/shape.js';
import type { FileContext } from '../file-context.js';
import { noteRead } from '../unread.js';
import type { Fields } from './context.js';
import { spellingStatement, spellingsOf, type Spelling } from './spellings.js';

const text = z.string();
const namedShape = struct({ address: text, signature: text, message: text });
const callShape = struct({ params: z.tuple([text, text, text]) });

/** The address and the signature on a line each, and then the message. */
export const MESSAGE_TEXT =
  /^\s*([1-9A-HJ-NP-Za-km-z]{30,40})[ \t]*\n[ \t]*([\w+/=]{80,100})[ \t]*\n/;

export function signerOf(
  { engine, network }: FileContext,
  message: string,
  signature: string,
): string | undefined {
  const bytes = fromBase64(signature.trim());
  const signer = bytes && recoverSigner(engine, network, Buffer.from(message), bytes);
  return signer && encodeAddress(signer, network);
}

/** False, with a finding, for an address that belongs to another network. */
export function isOnNetwork({ ledger, network, place }: FileContext, address: string): boolean {
  if (decodeAddress(address, network)) return true;
  const other = Object.values(NETWORKS).find((candidate) => decodeAddress(address, candidate));
  if (!other) return true;
  const message = `the address ${address} is of ${other.name}, not ${network.name}; if you expect that, pass --network ${other.name}`;
  ledger.report('network.mismatch', place, message);
  return false;
}

/** Marks `--address` as used, so the caller must check the signature against the result. */
export function pinnedAddress({
  address: typed,
  network,
  usedPins,
}: FileContext): string | undefined {
  usedPins.add('address');
  const address = typed?.trim();
  if (address === undefined || decodeAddress(address, network)) return address;
  throw new RunError(
    'usage',
    `--address must be a pay-to-public-key-hash address of ${network.name}`,
  );
}

export function checkSignedMessage(context: FileContext, input: Fields | string): Statement[] {
  const { ledger, place, network } = context;
  const [address, signature, spellings] = partsOf(input);
  const pinned = pinnedAddress(context);
  if (!isOnNetwork(context, address)) return [];
  if (!decodeAddress(address, network)) {
    throw new FormatError(`${quote(address)} is not a pay-to-public-key-hash address`);
  }
  noteRead(context, signature, spellings[0]?.text);
  const expected = pinned ?? address;
  const signed = spellings.find((form) => signerOf(context, form.text, signature) === expected);
  ledger.judge('signedMessage', signed !== undefined && expected === address, {
    code: 'message.signature',
    ...place,
    message:
      expected === address
        ? `the message, of which every space counts, is not signed by ${expected}`
        : `it names ${address}, not the pinned ${expected}`,
  });
  const origin = pinned ? 'from --address' : 'named by the file; nothing here says whose it is';
  const shown = (message: string): Statement =>
    statement(
      'Message',
      `${quote(message)} (${countOf(Buffer.byteLength(message), 'byte')}, SHA-256 ${sha256Hex(message)})`,
    );
  return [
    ...(signed === undefined ? [] : [shown(signed.text)]),
    ...spellingStatement('the message', signed),
    statement('Address', `${expected} (${origin})`),
  ];
}

function partsOf(
  input: Fields | string,
): [address: string, signature: string, spellings: Spelling[]] {
  if (typeof input === 'string') {
    const [head = '', address = '', signature = ''] = MESSAGE_TEXT.exec(input) ?? [];
    return [address, signature, spellingsOf(input.slice(head.length))];
  }
  if ('params' in input) {
    const [address, signature, message] = decode(callShape, input).params;
    return [address.trim(), signature, [{ text: message }]];
  }
  const { address, signature, message } = decode(namedShape, input);
  return [address.trim(), signature, [{ text: message }]];
}
