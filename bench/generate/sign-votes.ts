/** Signs a batch of votes, as ballot lines and as the floor's inputs. */
import { ballotLine, messageDigest, NETWORKS } from '../../test/builder/index.js';
import { serverIdentity, signDigest, votingKey } from '../../test/builder/index.js';
import { ed25519Record, secp256k1Record } from '../floor/records.js';
import { SEED } from './shape.js';
import type { PoolTicket } from './ticket-pool.js';

export interface VoteBatch {
  token: string;
  votes: (PoolTicket & { votebit: string })[];
}

export type SignedVotes = Record<'lines' | 'ed25519' | 'secp256k1', Uint8Array>;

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
