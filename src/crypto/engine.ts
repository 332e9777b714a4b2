/**
 * Ed25519 verification and secp256k1 key recovery, behind one interface. Several libraries can do
 * each, and all of them must give the same verdict on every input.
 */
import { fromHex } from './bytes.js';
import { nativeRecover, nativeVerify } from './native.js';

/** `native` takes the fastest libraries that load. `portable` needs no binary, and is the reference. */
export type EngineName = 'native' | 'portable';

export interface Engine {
  readonly name: EngineName;
  /** The optional packages that did not load, each with the slower code that is used instead. */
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
  const loadOpenssl = async (): Promise<Engine['verifyEd25519']> =>
    (await import('./openssl.js')).opensslVerify;
  const loadNoble = async (): Promise<Engine['recoverKey']> =>
    (await import('./noble.js')).nobleRecover;
  if (name === 'portable')
    return { name, missing: [], verifyEd25519: await loadOpenssl(), recoverKey: await loadNoble() };

  const [verify, recover] = [nativeVerify(), nativeRecover()];
  // Node has no WebAssembly under --jitless.
  const wasm = recover ? undefined : await import('./wasm.js').catch(() => undefined);
  const missing = [
    ...(verify ? [] : [{ name: 'sodium-native', standIn: 'node:crypto' }]),
    ...(recover ? [] : [{ name: 'secp256k1', standIn: wasm ? 'WebAssembly' : 'plain JavaScript' }]),
  ];
  const recoverKey = recover ?? wasm?.wasmRecover ?? (await loadNoble());
  return { name, missing, verifyEd25519: verify ?? (await loadOpenssl()), recoverKey };
}

/** Verifies an Ed25519 signature as Politeia stores one: key and signature in hex, over a text. */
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
