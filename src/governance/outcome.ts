/**
 * Tallies, quorum and pass, in the old server's own arithmetic. See `voteResultsCompile` in
 * https://github.com/decred/politeia/blob/51a60c45/politeiad/cache/cockroachdb/decred.go
 */
import type { VoteOption, VoteStart } from '../legacy/model.js';

/** `tied` occurs only in runoffs. `undetermined`: something that it rests on is damaged or unknown. */
export type Outcome = 'approved' | 'rejected' | 'tied' | 'undetermined';

export interface OptionResult extends VoteOption {
  votes: number;
}

export interface Tally {
  eligible: number;
  results: OptionResult[];
  /** The sum of the results. A vote whose bit is spelled in another way is in none of them. */
  total: number;
  yes: number;
  no: number;
  /** The number of votes that the quorum needs. */
  quorum: number;
  /** The number of yes votes needed to pass. */
  pass: number;
  /** Quorum and pass are met. In a runoff that is not yet approval. */
  passes: boolean;
}

type Rules = Pick<VoteStart, 'options' | 'quorumPercentage' | 'passPercentage'>;

export function tallyVotes(
  rules: Rules,
  eligible: number,
  votesByBit: ReadonlyMap<string, number>,
): Tally {
  const results = rules.options.map((option) => ({
    ...option,
    votes: votesByBit.get(option.bits.toString(16)) ?? 0,
  }));
  const votesFor = (id: string): number => results.find((result) => result.id === id)?.votes ?? 0;
  const total = results.reduce((sum, { votes }) => sum + votes, 0);
  // Dividing first, in doubles, and truncating: 70% of 90 is 62, as it was on the server.
  const quorum = Math.trunc((rules.quorumPercentage / 100) * eligible);
  const pass = Math.trunc((rules.passPercentage / 100) * total);
  const [yes, no] = [votesFor('yes'), votesFor('no')];
  return {
    eligible,
    results,
    total,
    yes,
    no,
    quorum,
    pass,
    passes: total >= quorum && yes >= pass,
  };
}
