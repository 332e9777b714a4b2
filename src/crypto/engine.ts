/**
 * Ed25519 verification and secp256k1 key recovery, behind one interface. Several libraries can do
 * each, and all of them must give the same verdict on every input.
 */
import { createRequire } from 'node:module';
import { fromHex } from './bytes.js';

/** `native` takes the fastest libraries that load. `portable` needs no optional package. */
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

// libsodium and libsecp256k1 are optional prebuilt binaries. Either can load without the other.
interface Sodium {
  crypto_sign_verify_detached(signature: Uint8Array, message: Uint8Array, key: Uint8Array): boolean;
}

interface Secp256k1 {
  ecdsaRecover(
    rs: Uint8Array,
    id: number,
    digest: Uint8Array,
    compressed: boolean,
    key: Uint8Array,
  ): Uint8Array;
}

function requireIfInstalled<T>(name: string): T | undefined {
  try {
    return createRequire(import.meta.url)(name) as T;
  } catch {
    return undefined;
  }
}

function nativeVerify(): Engine['verifyEd25519'] | undefined {
  const sodium = requireIfInstalled<Sodium>('sodium-native');
  return (
    sodium &&
    ((signature, message, key) => sodium.crypto_sign_verify_detached(signature, message, key))
  );
}

function nativeRecover(): Engine['recoverKey'] | undefined {
  // The package's main entry would fall back silently to a slow library.
  const secp256k1 = requireIfInstalled<Secp256k1>('secp256k1/bindings');
  if (!secp256k1) return undefined;
  return (signature, recoveryId, digest, compressed) => {
    try {
      // The key's buffer comes from Node's pool. V8 would have to move a small Uint8Array off its
      // heap before native code could write to it.
      const key = Buffer.allocUnsafe(compressed ? 33 : 65);
      return secp256k1.ecdsaRecover(signature, recoveryId, digest, compressed, key);
    } catch {
      return undefined;
    }
  };
}
