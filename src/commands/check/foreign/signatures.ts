/** Users' and the server's signatures in a bundle. A key that only the bundle names verifies nothing. */
import { fromHex } from '../../../crypto/bytes.js';
import { verifySignedText } from '../../../crypto/engine.js';
import type { Place } from '../../../findings/catalogue.js';
import type { CheckName } from '../../../findings/checks.js';
import type { Ledger } from '../../../findings/ledger.js';
import { statement, type Statement } from '../../../findings/statement.js';
import { quote } from '../../../findings/text.js';
import { censorshipMessage } from '../../../tstore/record.js';
import { keyStatement } from '../proof.js';
import type { ForeignContext } from './context.js';

type UserCheck =
  'author' | 'statusChange' | 'comment' | 'like' | 'censor' | 'authorization' | 'voteStart';

/** The signature must fit one of `messages`. `meaning` tells two entries of one check apart. */
export function checkUserSignature(
  { engine, ledger, place, uses }: ForeignContext,
  check: UserCheck,
  subject: string,
  { publickey: publicKey, signature }: { publickey: string; signature: string },
  messages: readonly string[],
  meaning = `the ${check}`,
): void {
  const holds = messages.some((text) => verifySignedText(engine, { publicKey, signature }, text));
  const message = `the signature of ${subject} does not fit its content and key`;
  ledger.judge(check, holds, { code: `${check}.signature`, ...place, message });
  const overturn = (): unknown => ledger.overturn(check, 'verified');
  if (holds) uses.push({ ledger, place, signature, meaning, overturn });
}

/** Any text recovers some key, so a vote's signature and receipt could be copied to another vote. */
export function voteSignatureWatch(
  ledger: Ledger,
): (signature: string, meaning: string, place: Place) => void {
  const meanings = new Map<string, string>();
  return (signature, meaning, place) => {
    const first = meanings.get(signature.toLowerCase()) ?? meaning;
    meanings.set(signature.toLowerCase(), first);
    if (first === meaning) return;
    ledger.report('signature.reused', place, `one signature stands on ${first} and on ${meaning}`);
  };
}

/** The shortest text that a receipt signs: an Ed25519 signature in hex. */
const RECEIPT_TEXT_LENGTH = 128;

export class ServerKey {
  readonly statement: Statement;
  private readonly key: string | undefined;
  private readonly pinned: boolean;

  /** `stated` is the key that the file names, if it names one. */
  constructor(
    private readonly context: ForeignContext,
    stated: string | null | undefined,
    whosePin = context.serverKey || !context.network.serverKey
      ? keyStatement(context)
      : statement('Server key', 'none is trusted'),
  ) {
    const { serverKey, ledger, place } = context;
    const named = stated?.toLowerCase() || undefined;
    this.pinned = serverKey !== undefined;
    this.key = serverKey ?? named;
    this.statement =
      !this.pinned && named
        ? statement('Server key', `none is trusted; the file itself names ${quote(named)}`)
        : whosePin;
    if (serverKey && named && named !== serverKey) {
      const message = `it names the server key ${quote(named)}, not the pinned ${serverKey}; if you trust that one, pass --server-key`;
      ledger.report('output.keyMismatch', place, message);
    }
  }

  checkReceipt(
    subject: string,
    { signature, receipt }: { signature: string; receipt: string },
    suffix = '',
  ): void {
    this.check('receipt', `the receipt of ${subject}`, receipt, [signature + suffix]);
  }

  /** Cut in two, any receipt reads as a root and an old token. Only files show that it is a root. */
  checkCensorship(
    { merkle, token, signature }: { merkle: string; token: string; signature: string },
    hasFiles: boolean,
    earlyForms: readonly Uint8Array[] = [],
  ): void {
    const messages = [censorshipMessage(merkle, token), ...earlyForms];
    this.check('censorshipRecord', 'the censorship record', signature, messages, hasFiles);
  }

  private check(
    check: Extract<CheckName, 'receipt' | 'censorshipRecord'>,
    subject: string,
    signature: string,
    messages: readonly (string | Uint8Array)[],
    isKnownKind = true,
  ): void {
    const { engine, ledger, place } = this.context;
    if (this.key === undefined) return void ledger.unverifiable(check, 'noServerKey');
    const [key, bytes] = [fromHex(this.key, 32), fromHex(signature, 64)];
    const signed =
      key && bytes && messages.find((text) => engine.verifyEd25519(bytes, Buffer.from(text), key));
    if (signed === undefined) {
      const code = check === 'receipt' ? 'receipt.invalid' : 'censorship.signature';
      ledger.failed(check, {
        code,
        ...place,
        message: `${subject} is not signed by the key ${quote(this.key)}`,
      });
    } else if (!this.pinned) ledger.unverifiable(check, 'unpinnedKey');
    else if (isKnownKind || signed.length < RECEIPT_TEXT_LENGTH) ledger.verified(check);
    else ledger.unverifiable(check, 'unknownKind');
  }
}
