/** Ed25519 keys of the server and of its users. */
import { sodium } from './native.js';
import { derive } from './random.js';

export interface SignedMessage {
  publicKey: string;
  message: string;
  signature: string;
}

export type SignatureObserver = (signed: SignedMessage) => void;

export class Identity {
  /** In hex. */
  readonly publicKey: string;
  private readonly secretKey = Buffer.alloc(64);

  constructor(
    seed: Buffer,
    private readonly observer?: SignatureObserver,
  ) {
    const publicKey = Buffer.alloc(32);
    sodium.crypto_sign_seed_keypair(publicKey, this.secretKey, seed);
    this.publicKey = publicKey.toString('hex');
  }

  /** The hex signature of the text's UTF-8 bytes. */
  sign(message: string): string {
    const bytes = Buffer.alloc(64);
    sodium.crypto_sign_detached(bytes, Buffer.from(message), this.secretKey);
    const signature = bytes.toString('hex');
    this.observer?.({ publicKey: this.publicKey, message, signature });
    return signature;
  }

  /** The text of politeiad's `identity.json`. */
  identityFile(): string {
    return JSON.stringify({
      Public: { Key: [...this.secretKey.subarray(32)] },
      PrivateKey: [...this.secretKey],
    });
  }
}

export function serverIdentity(seed: string, observer?: SignatureObserver): Identity {
  return new Identity(derive(seed, 'server'), observer);
}

/** One key of a user. Keys with the same username share a user id. */
export class UserKey extends Identity {
  readonly userId: string;

  constructor(
    seed: string,
    readonly username: string,
    keyNumber: number,
    observer?: SignatureObserver,
  ) {
    super(derive(seed, 'user key', username, keyNumber), observer);
    this.userId = derive(seed, 'user id', username)
      .toString('hex')
      .replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, '$1-$2-4$3-8$4-$5');
  }
}
