/** Tickets with real purchase transactions, and the signed messages they vote with. */
import { blake256 } from '@noble/hashes/blake1.js';
import { ripemd160 } from '@noble/hashes/legacy.js';
import { base58 } from '@scure/base';
import { secp256k1 } from './native.js';
import type { Network } from './networks.js';
import { derive } from './random.js';
import {
  littleEndianHex,
  makeTransaction,
  payToKeyHash,
  varintHex,
  type Transaction,
} from './transactions.js';

/**
 * - `solo`: one commitment.
 * - `pool`: a small commitment to the pool's fee, then the owner's.
 * - `tie`: two equal commitments; the first is the owner's.
 * - `uncompressed`: solo, committed to the hash of the uncompressed key.
 * - `script`: the largest commitment is P2SH, so no vote of this ticket is valid.
 */
export type TicketKind = 'solo' | 'pool' | 'tie' | 'uncompressed' | 'script';

export interface VotingKey {
  secretKey: Buffer;
  compressed: boolean;
}

export interface Ticket extends VotingKey {
  /** The ticket's hash. */
  id: string;
  kind: TicketKind;
  /** Of the largest commitment. */
  address: string;
  /** The key of the commitment that may not vote, where there are two. */
  otherKey?: VotingKey;
  transaction: Transaction;
}

interface Commitment {
  hash: string;
  atoms: number;
  script?: boolean;
}

const PRICE = 12_000_000_000;
const POOL_FEE = 600_000;
const FEE_LIMITS = '0058';

function keyHash({ secretKey, compressed }: VotingKey): string {
  const publicKey = secp256k1.publicKeyCreate(secretKey, compressed);
  return Buffer.from(ripemd160(blake256(publicKey))).toString('hex');
}

function encodeAddress(prefix: string, hash: string): string {
  const body = Buffer.from(prefix + hash, 'hex');
  return base58.encode(Buffer.concat([body, blake256(blake256(body)).subarray(0, 4)]));
}

function commitments(kind: TicketKind, owner: string, other: () => string): Commitment[] {
  switch (kind) {
    case 'pool':
      return [
        { hash: other(), atoms: POOL_FEE },
        { hash: owner, atoms: PRICE - POOL_FEE },
      ];
    case 'tie':
      return [owner, other()].map((hash) => ({ hash, atoms: PRICE / 2 }));
    case 'script':
      return [
        { hash: owner, atoms: PRICE - POOL_FEE, script: true },
        { hash: other(), atoms: POOL_FEE },
      ];
    default:
      return [{ hash: owner, atoms: PRICE }];
  }
}

function commitmentScript({ hash, atoms, script }: Commitment): string {
  const amount = BigInt(atoms) | (script ? 1n << 63n : 0n);
  return `6a1e${hash}${littleEndianHex(amount, 8)}${FEE_LIMITS}`;
}

/** The key of `makeTicket` with the same label, without the cost of its transaction. */
export function votingKey(label: string, kind: TicketKind = 'solo'): VotingKey {
  return { secretKey: derive(label, 'owner'), compressed: kind !== 'uncompressed' };
}

export function makeTicket(network: Network, label: string, kind: TicketKind): Ticket {
  const key = votingKey(label, kind);
  const otherKey = votingKey(`${label} other`);
  const owner = keyHash(key);
  const shares = commitments(kind, owner, () => keyHash(otherKey));
  // Consensus voting rights go to another address, which a careless reader could take for the owner.
  const delegate = derive(label, 'delegate').toString('hex', 0, 20);
  const submission = kind === 'pool' ? `a914${delegate}87` : payToKeyHash(delegate);
  const transaction = makeTransaction(
    shares.map(({ atoms }, index) => ({ hash: derive(label, 'funding', index), atoms })),
    [
      { atoms: PRICE, script: `ba${submission}` },
      ...shares.flatMap((share) => [
        { atoms: 0, script: commitmentScript(share) },
        { atoms: 0, script: `bd${payToKeyHash('00'.repeat(20))}` },
      ]),
    ],
  );
  return {
    ...key,
    id: transaction.txid,
    kind,
    get address() {
      return encodeAddress(kind === 'script' ? network.p2sh : network.p2pkh, owner);
    },
    otherKey: shares.length > 1 ? otherKey : undefined,
    transaction,
  };
}

export function messageDigest(network: Network, message: string): Uint8Array {
  const parts = [network.messagePrefix, message].flatMap((text) => [
    Buffer.from(varintHex(Buffer.byteLength(text)), 'hex'),
    Buffer.from(text),
  ]);
  return blake256(Buffer.concat(parts));
}

/** The 65-byte compact signature, in hex. */
export function signDigest(key: VotingKey, digest: Uint8Array): string {
  const { signature, recid } = secp256k1.ecdsaSign(digest, key.secretKey);
  const code = 27 + recid + (key.compressed ? 4 : 0);
  return code.toString(16) + Buffer.from(signature).toString('hex');
}

export function signMessage(network: Network, key: VotingKey, message: string): string {
  return signDigest(key, messageDigest(network, message));
}
