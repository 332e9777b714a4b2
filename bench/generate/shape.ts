/** The dimensions of a generated archive. */
import { Random } from '../../test/builder/index.js';

export const SEED = 'bench';

export interface BallotShape {
  votes: number;
  /** How many hourly flushes add to it. */
  states: number;
}

export interface Shape {
  /** Also the name of its folder in the cache. */
  name: string;
  proposals: number;
  versions: number;
  comments: number;
  likes: number;
  users: number;
  /** Each hour in which something happens gets an anchor. */
  hours: number;
  snapshot: number;
  ballots: BallotShape[];
}

const MAINNET = {
  proposals: 115,
  versions: 325,
  comments: 3312,
  likes: 15_000,
  users: 600,
  anchors: 9600,
  ballots: 95,
  votes: 1_210_000,
  largestBallot: 29_066,
  snapshot: 41_000,
};

/** Hours from a proposal's publication to the start of its vote. */
export const DISCUSSION_HOURS = 40;
const FEWEST_STATES = 60;
const MOST_STATES = 140;
export const PROPOSAL_HOURS = DISCUSSION_HOURS + MOST_STATES + 1;

function scaled(count: number, scale: number): number {
  return Math.max(1, Math.round(count * scale));
}

function ballotShapes(scale: number): BallotShape[] {
  const random = new Random(`${SEED} ballots`);
  const total = scaled(MAINNET.votes, scale);
  // With only a few ballots the largest would leave too little for the others.
  const fixed = total >= 3 * MAINNET.largestBallot ? [MAINNET.largestBallot] : [];
  const length = scaled(MAINNET.ballots, scale) - fixed.length;
  const weights = Array.from({ length }, () => 0.55 + 0.9 * random.fraction());

  let votesLeft = total - (fixed[0] ?? 0);
  let weightLeft = weights.reduce((sum, weight) => sum + weight);
  const sizes = weights.map((weight) => {
    const votes = Math.round((votesLeft * weight) / weightLeft);
    votesLeft -= votes;
    weightLeft -= weight;
    return votes;
  });
  return sizes.toSpliced(length >> 1, 0, ...fixed).map((votes) => ({
    votes,
    states: Math.min(votes, FEWEST_STATES + random.below(MOST_STATES - FEWEST_STATES + 1)),
  }));
}

/** Scale changes how many proposals and anchors there are, not how large a ballot is. */
export function mainnetShape(scale: number): Shape {
  return {
    name: `scale-${scale}`,
    proposals: scaled(MAINNET.proposals, scale),
    versions: scaled(MAINNET.versions, scale),
    comments: scaled(MAINNET.comments, scale),
    likes: scaled(MAINNET.likes, scale),
    users: MAINNET.users,
    hours: Math.max(PROPOSAL_HOURS, scaled(MAINNET.anchors, scale)),
    snapshot: MAINNET.snapshot,
    ballots: ballotShapes(scale),
  };
}

/** One proposal whose ballot and snapshot are ten times mainnet's largest. */
export function bigBallotShape(): Shape {
  return {
    ...mainnetShape(1 / MAINNET.proposals),
    name: 'big-ballot',
    snapshot: 10 * MAINNET.snapshot,
    ballots: [{ votes: 10 * MAINNET.largestBallot, states: 100 }],
  };
}
