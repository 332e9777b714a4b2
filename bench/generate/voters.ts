/** What voters do, on the worker threads: buy tickets and sign votes. */
import {
  ballotLine,
  evidenceLine,
  makeTicket,
  messageDigest,
  NETWORKS,
} from '../../test/builder/index.js';
import { serverIdentity, signDigest, votingKey } from '../../test/builder/index.js';
import { ed25519Record, secp256k1Record } from '../floor/records.js';
import { SEED } from './shape.js';

export interface PoolTicket {
  /** What its keys derive from. */
  label: string;
  id: string;
}

/** Returns evidence lines. Two tickets in five are pool tickets. */
export function buyTickets(labels: string[]): string[] {
  return labels.map((label, index) => {
    const kind = index % 5 < 2 ? 'pool' : 'solo';
    return evidenceLine(makeTicket(NETWORKS.simnet, label, kind).transaction);
  });
}

export interface VoteBatch {
  token: string;
  votes: (PoolTicket & { votebit: string })[];
}

export type SignedVotes = Record<'lines' | 'ed25519' | 'secp256k1', Uint8Array>;

/** Gives the votes as ballot lines, and as the floor's inputs. */
export function signVotes({ token, votes }: VoteBatch): SignedVotes {
  const ed25519: Buffer[] = [];
  const secp256k1: Buffer[] = [];
  const server = serverIdentity(SEED, (signed) => ed25519.push(ed25519Record(signed)));
  const lines = votes.map(({ label, id: ticket, votebit }) => {
    const digest = messageDigest(NETWORKS.simnet, token + ticket + votebit);
    const signature = signDigest(votingKey(label), digest);
    secp256k1.push(secp256k1Record(digest, signature));
    return ballotLine({ token, ticket, votebit, signature }, server.sign(signature));
  });
  return {
    lines: Buffer.from(lines.join('')),
    ed25519: Buffer.concat(ed25519),
    secp256k1: Buffer.concat(secp256k1),
  };
}
