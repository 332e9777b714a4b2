/** The two signature operations, behind one interface. Both engines give the same verdicts. */
import { fromHex } from './bytes.js';

export type EngineName = 'native' | 'portable';

export interface Engine {
  readonly name: EngineName;
  /** Takes a 64-byte signature and a 32-byte key. */
  verifyEd25519(signature: Uint8Array, message: Uint8Array, publicKey: Uint8Array): boolean;
  /** The secp256k1 key that signed `digest`, from the 64 bytes of r and s. */
  recoverKey(
    signature: Uint8Array,
    recoveryId: number,
    digest: Uint8Array,
    compressed: boolean,
  ): Uint8Array | undefined;
}

/** Undefined when the optional native libraries are not installed for this platform. */
export async function loadEngine(name: EngineName): Promise<Engine | undefined> {
  if (name === 'portable') return (await import('./portable.js')).portableEngine;
  return (await import('./native.js')).loadNativeEngine();
}

/** Politeia's form of Ed25519: key and signature in hex, and the message as text. */
export function verifySignedText(
  engine: Engine,
  signer: { publicKey: string; signature: string },
  message: string,
): boolean {
  const publicKey = fromHex(signer.publicKey, 32);
  const signature = fromHex(signer.signature, 64);
  if (!publicKey || !signature) return false;
  return engine.verifyEd25519(signature, Buffer.from(message), publicKey);
}
