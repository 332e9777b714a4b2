/** Users' and the server's signatures in a bundle. A key that only the bundle names verifies nothing. */
import { fromHex } from '../../../crypto/bytes.js';
import { verifySignedText } from '../../../crypto/engine.js';
import type { CheckName } from '../../../findings/checks.js';
import { quote } from '../../../findings/text.js';
import { keyStatement } from '../proof.js';
import type { Examination } from './examination.js';

type UserCheck =
  'author' | 'statusChange' | 'comment' | 'like' | 'censor' | 'authorization' | 'voteStart';

/** The signature must fit one of `messages`. */
export function checkUserSignature(
  { engine, ledger, place }: Examination,
  check: UserCheck,
  subject: string,
  { publickey: publicKey, signature }: { publickey: string; signature: string },
  messages: readonly string[],
): void {
  const holds = messages.some((text) => verifySignedText(engine, { publicKey, signature }, text));
  const message = `the signature of ${subject} does not fit its content and key`;
  ledger.judge(check, holds, { code: `${check}.signature`, ...place, message });
}

export class ServerKey {
  readonly statement: string;
  private readonly key: string | undefined;
  private readonly pinned: boolean;

  /** `stated` is the key that the file names, if it names one. */
  constructor(
    private readonly examination: Examination,
    stated: string | null | undefined,
    statement = keyStatement(examination),
  ) {
    const { serverKey, ledger, place } = examination;
    const named = stated?.toLowerCase() || undefined;
    this.pinned = serverKey !== undefined;
    this.key = serverKey ?? named;
    this.statement =
      !this.pinned && named
        ? `Server key   none is trusted; the file itself names ${quote(named)}`
        : statement;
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

  check(
    check: Extract<CheckName, 'receipt' | 'censorshipRecord'>,
    subject: string,
    signature: string,
    messages: readonly (string | Uint8Array)[],
  ): void {
    const { engine, ledger, place } = this.examination;
    if (this.key === undefined) return void ledger.unverifiable(check, 'noServerKey');
    const [key, bytes] = [fromHex(this.key, 32), fromHex(signature, 64)];
    if (
      !key ||
      !bytes ||
      !messages.some((text) => engine.verifyEd25519(bytes, Buffer.from(text), key))
    ) {
      const code = check === 'receipt' ? 'receipt.invalid' : 'censorship.signature';
      ledger.failed(check, {
        code,
        ...place,
        message: `${subject} is not signed by the key ${quote(this.key)}`,
      });
    } else if (this.pinned) ledger.verified(check);
    else ledger.unverifiable(check, 'unpinnedKey');
  }
}
