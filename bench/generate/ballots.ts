/** Makes a whole ballot journal, and the blob id of each of its states, on every core. */
import { at, Random } from '../../test/builder/index.js';
import { appendRecords } from '../floor/records.js';
import { chunks, share, type Run } from '../pool.js';
import type { BallotShape } from './shape.js';
import type { PoolTicket } from './voters.js';

export interface Ballot {
  token: string;
  eligible: PoolTicket[];
  votes: number;
  journal: Buffer;
  states: { size: number; blobId: string }[];
}

// A prime above any ballot's size, so that stepping by it visits every voter once, out of order.
const STEP = 1_000_003;

export async function makeBallot(
  token: string,
  { votes, states }: BallotShape,
  eligible: PoolTicket[],
  run: Run,
  folder: string,
): Promise<Ballot> {
  const random = new Random(token);
  const support = 0.3 + 0.7 * random.fraction();
  const cast = Array.from({ length: votes }, (_, index) => ({
    ...at(eligible, (index * STEP) % votes),
    votebit: random.fraction() < support ? '2' : '1',
  }));
  const batches = await Promise.all(
    chunks(cast, 500).map((batch) => run('signVotes', { token, votes: batch })),
  );
  for (const curve of ['ed25519', 'secp256k1'] as const) {
    appendRecords(
      folder,
      curve,
      batches.map((batch) => batch[curve]),
    );
  }

  const journal = share(batches.map(({ lines }) => lines));
  // Every field of a vote has a fixed width.
  const lineLength = journal.length / votes;
  const sizes = Array.from(
    { length: states },
    (_, index) => lineLength * Math.ceil(((index + 1) * votes) / states),
  );
  const ids = await Promise.all(
    chunks(sizes, 5).map((some) => run('hashStates', { journal, sizes: some })),
  );
  return {
    token,
    eligible,
    votes,
    journal,
    states: ids.flat().map((blobId, index) => ({ size: at(sizes, index), blobId })),
  };
}
