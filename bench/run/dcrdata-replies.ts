/**
 * The replies of the benchmark's dcrdata, with every field of the real one (api/types/apitypes.go in
 * https://github.com/decred/dcrdata). What the evidence does not hold, such as a signature, is noise
 * of the real length, so that a reply is as large as the real one, packed and unpacked.
 */
import { createHash } from 'node:crypto';
import type { MinedBlock } from '../../test/builder/index.js';

/** The mean of four real blocks in dcrd's and dcrdata's repositories, whose hex packs to a third. */
const BLOCK_BYTES = 7_000;
const NOISE_IN_A_BLOCK = 0.63;
const SIGNATURE_BYTES = 71;
const PUBLIC_KEY_BYTES = 33;

const STAKE_TAGS: Record<string, { opcode: string; type: string }> = {
  ba: { opcode: 'OP_SSTX', type: 'stakesubmission' },
  bd: { opcode: 'OP_SSTXCHANGE', type: 'sstxchange' },
};

export interface Prefix {
  inputs: { hash: Buffer; vout: number; tree: number; sequence: number }[];
  outputs: { atoms: number; version: number; script: string }[];
}

/** The builder's counts and script lengths all fit one byte. */
export function parsePrefix(hex: string): Prefix {
  const bytes = Buffer.from(hex, 'hex');
  let at = 4;
  const take = (length: number): Buffer => bytes.subarray(at, (at += length));
  const list = <T>(read: () => T): T[] => Array.from({ length: take(1).readUInt8() }, read);
  const inputs = list(() => ({
    hash: take(32),
    vout: take(4).readUInt32LE(),
    tree: take(1).readUInt8(),
    sequence: take(4).readUInt32LE(),
  }));
  const outputs = list(() => ({
    atoms: Number(take(8).readBigInt64LE()),
    version: take(2).readUInt16LE(),
    script: take(take(1).readUInt8()).toString('hex'),
  }));
  return { inputs, outputs };
}

function noise(seed: Buffer | string, outputLength: number): Buffer {
  return createHash('shake128', { outputLength }).update(seed).digest();
}

/** As long as an address, and the same for the same hash. */
function addressLike(hash: string): string {
  return `Ds${Buffer.from(hash + hash.slice(1), 'hex').toString('base64url')}`.slice(0, 35);
}

function describeScript(hex: string): object {
  if (hex.startsWith('6a')) {
    const data = hex.slice(4);
    const asData = { asm: `OP_RETURN ${data}`, hex, version: 0, type: 'nulldata' };
    if (!hex.startsWith('6a1e')) return asData;
    const commitamt = Buffer.from(data, 'hex').readUIntLE(20, 6) / 1e8;
    const addresses = [addressLike(data.slice(0, 40))];
    return { ...asData, type: 'sstxcommitment', addresses, commitamt };
  }
  const tag = STAKE_TAGS[hex.slice(0, 2)];
  const [, keyHash, scriptHash = ''] = /76a914(\w{40})88ac$|a914(\w{40})87$/.exec(hex) ?? [];
  const payment = keyHash
    ? `OP_DUP OP_HASH160 ${keyHash} OP_EQUALVERIFY OP_CHECKSIG`
    : `OP_HASH160 ${scriptHash} OP_EQUAL`;
  return {
    asm: tag ? `${tag.opcode} ${payment}` : payment,
    hex,
    version: 0,
    reqSigs: 1,
    type: tag?.type ?? 'pubkeyhash',
    addresses: [addressLike(keyHash ?? scriptHash)],
  };
}

/** An entry of the reply to `POST /api/txs/trimmed`. */
export function trimmedTransaction(txid: string, prefix: string): object {
  const { inputs, outputs } = parsePrefix(prefix);
  const vin = inputs.map(({ hash, ...outpoint }) => {
    const witness = noise(hash, SIGNATURE_BYTES + PUBLIC_KEY_BYTES);
    const signature = witness.toString('hex', 0, SIGNATURE_BYTES);
    const key = witness.toString('hex', SIGNATURE_BYTES);
    return {
      txid: Buffer.from(hash).reverse().toString('hex'),
      ...outpoint,
      amountin: (1e10 + hash.readUInt32LE()) / 1e8,
      blockheight: 300_000 + hash.readUInt16LE(4),
      blockindex: hash.readUInt8(6) % 20,
      scriptSig: { asm: `${signature} ${key}`, hex: `47${signature}21${key}` },
    };
  });
  const vout = outputs.map(({ atoms, version, script }, n) => ({
    value: atoms / 1e8,
    n,
    version,
    scriptPubKey: describeScript(script),
  }));
  return { txid, version: 1, locktime: 0, expiry: 0, vin, vout };
}

/** An entry of the reply to `POST /api/txs`, for an anchor's transaction. */
export function locatedTransaction(txid: string, prefix: string, block: MinedBlock): object {
  const time = Buffer.from(block.raw, 'hex').readUInt32LE(136);
  return {
    ...trimmedTransaction(txid, prefix),
    size: 250,
    tree: 0,
    type: 'regular',
    confirmations: 1_000_000 - block.height,
    block: {
      blockhash: block.hash,
      blockheight: block.height,
      blockindex: 2,
      time,
      blocktime: time,
    },
  };
}

/**
 * The reply to `GET /api/block/hash/<hash>/raw`. The builder's blocks hold four transactions, so
 * `padding`, which dcrdata does not send, stands for the others of a real block.
 */
export function rawBlock({ height, hash, raw }: MinedBlock): object {
  const lacking = BLOCK_BYTES - raw.length / 2;
  const random = noise(hash, Math.round(lacking * NOISE_IN_A_BLOCK)).toString('hex');
  return { height, hash, hex: raw, padding: random.padEnd(2 * lacking, '0') };
}
