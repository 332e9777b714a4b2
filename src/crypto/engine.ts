/** The two signature operations, behind one interface. All ways to do them give the same verdicts. */
import { fromHex } from './bytes.js';
import { nativeRecover, nativeVerify } from './native.js';

/** `native`: for each operation, the fastest way that loads. `portable`: the reference. */
export type EngineName = 'native' | 'portable';

export interface Engine {
  readonly name: EngineName;
  /** The optional packages that did not load, each with what stands in for it. */
  readonly missing: readonly { name: string; standIn: string }[];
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

export async function loadEngine(name: EngineName): Promise<Engine> {
  const openssl = async (): Promise<Engine['verifyEd25519']> =>
    (await import('./openssl.js')).opensslVerify;
  const noble = async (): Promise<Engine['recoverKey']> =>
    (await import('./noble.js')).nobleRecover;
  if (name === 'portable')
    return { name, missing: [], verifyEd25519: await openssl(), recoverKey: await noble() };

  const [verify, recover] = [nativeVerify(), nativeRecover()];
  // Node has no WebAssembly under --jitless.
  const wasm = recover ? undefined : await import('./wasm.js').catch(() => undefined);
  const missing = [
    ...(verify ? [] : [{ name: 'sodium-native', standIn: 'node:crypto' }]),
    ...(recover ? [] : [{ name: 'secp256k1', standIn: wasm ? 'WebAssembly' : 'plain JavaScript' }]),
  ];
  const recoverKey = recover ?? wasm?.wasmRecover ?? (await noble());
  return { name, missing, verifyEd25519: verify ?? (await openssl()), recoverKey };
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
