/** Standard votes and runoffs, with a case for each branch of the outcome rules. */
import type { LegacyServer, VoteOptions } from '../server.js';
import { NO, YES } from '../streams.js';
import { castVotes, type Electorate } from './electorate.js';

type Result = [yes: number, no: number];
type Terms = Partial<VoteOptions>;

const WEEK = 7 * 24 * 3600;

/** Bits that a double cannot hold, and signed text that Go escapes. */
export const WIDE_TERMS: Terms = {
  mask: 2n ** 64n - 1n,
  options: [
    { id: 'no', description: 'No <never> & not\u2028now', bits: 2n ** 53n + 1n },
    { ...YES, bits: 2n ** 63n + 2n },
  ],
};

/** With `yes` first the old server ranked a runoff by yes votes, not by net votes. */
export const YES_FIRST: Terms = { options: [YES, NO] };

export class Polls {
  constructor(
    private readonly server: LegacyServer,
    private readonly electorate: Electorate,
  ) {}

  standard(name: string, result: Result, terms?: Terms, linkBy?: number): string {
    const { server, electorate } = this;
    const token = server.propose({ name, author: server.user('carol'), linkBy });
    server.authorize(token);
    server.startVote(token, { eligible: electorate.eligible, ...terms });
    castVotes(server, token, electorate.voters, ...result);
    server.hour();
    return token;
  }

  rfp(name: string): string {
    return this.standard(name, [4, 0], {}, this.server.now + WEEK);
  }

  submission(rfp: string, name: string): string {
    return this.server.propose({ name, author: this.server.user('bob'), linkTo: rfp });
  }

  /** Returns a submission's token for each role, which is also its name. */
  runoff<Role extends string>(
    rfp: string,
    results: Record<Role, Result>,
    terms?: Terms,
  ): Record<Role, string> {
    const { server, electorate } = this;
    const entries = Object.entries<Result>(results).map(([role, result]) => ({
      role,
      result,
      token: this.submission(rfp, `Submission ${role}`),
    }));
    server.wait(WEEK);
    server.startRunoff(
      entries.map(({ token }) => token),
      { eligible: electorate.eligible, ...terms },
    );
    for (const { token, result } of entries) castVotes(server, token, electorate.voters, ...result);
    server.hour();
    return Object.fromEntries(entries.map(({ role, token }) => [role, token])) as Record<
      Role,
      string
    >;
  }
}
