/** Decides what an import writes, and refuses whatever could stop it halfway. It writes nothing. */
import { renderCastVotes } from '../../archive/verification/cast-votes.js';
import { loadForOutput, type View } from '../../archive/verification/visibility.js';
import { Converter } from '../../conversion/converter.js';
import type { Warn } from '../../conversion/shapes.js';
import { wholeProposal, type WholeProposal } from '../../conversion/whole-proposal.js';
import { RunError } from '../../findings/errors.js';
import { formatMib } from '../../findings/limits.js';
import type { Report } from '../../findings/report.js';
import { countOf, shortToken } from '../../findings/text.js';
import type { VerifiedProposal } from '../../governance/verified-proposal.js';
import { v2Token } from '../../tstore/token.js';
import { ticketsFieldOf } from '../../tstore/votes.js';
import { leavesOf, treeWith, voteLeaves, type Runoff, type Tree } from './leaves.js';
import { fitsOneReply } from './trillian.js';

export class Plan {
  /** The legacy tokens of the records that go in, in order. */
  readonly tokens: string[] = [];
  readonly totals = { version: 0, comment: 0, like: 0, vote: 0 };
  readonly converter: Converter;
  hasUnvetted = false;
  private readonly runoffs = new Map<string, Runoff>();

  constructor(
    private readonly view: View,
    report: Report,
  ) {
    this.converter = new Converter(view, report, new Set());
  }

  /** Add RFPs before their submissions. */
  add(proposal: VerifiedProposal, maxPayload: number): void {
    const whole = this.converter.convert(proposal, (_, warn) => this.fit(proposal, warn));
    if (!whole) return;
    const { token, status } = proposal;
    const leaves = leavesOf(proposal, whole, undefined);
    const votes = this.votesOf(token);
    if (!fitsOneReply(leaves, votes)) {
      const cause = `${shortToken(token)} has ${countOf(votes, 'vote')}, and its tree would be too large for politeiad to fetch`;
      throw refusal(`${cause}; import a migration without it, which --token makes`);
    }
    const largest = leaves.reduce((most, { payload }) => Math.max(most, payload.length), 0);
    if (largest > maxPayload)
      throw refusal(
        `${shortToken(token)} has an entry of ${formatMib(largest)}; raise the database's max_allowed_packet to three times that`,
      );

    this.tokens.push(token);
    this.hasUnvetted ||= status === 'unreviewed' || status === 'censored';
    this.totals.version += proposal.versions.length;
    this.totals.comment += whole.CommentAdds.length;
    this.totals.like += whole.CommentVotes.length;
    this.totals.vote += votes;
    const { VoteDetails: details } = whole;
    // politeiad would let an abandoned submission win the runoff.
    if (!details?.params.parent || status !== 'public') return;
    const runoff = this.runoffs.get(details.params.parent) ?? {
      submissions: [],
      details,
      ticketsField: ticketsFieldOf(proposal),
    };
    runoff.submissions.push(v2Token(token));
    this.runoffs.set(details.params.parent, runoff);
  }

  votesOf(token: string): number {
    return this.view.checked.get(token)?.counts.votes ?? 0;
  }

  /** Call it once every proposal was added. */
  async treeOf(token: string): Promise<Tree> {
    const proposal = await loadForOutput(this.view, token);
    const votes = voteLeaves(token, renderCastVotes(this.view, proposal, '\n'));
    const whole = this.fit(proposal, () => undefined);
    return treeWith(
      proposal,
      leavesOf(proposal, whole, this.runoffs.get(v2Token(token))).concat(await votes),
    );
  }

  /** politeiad checks short tokens only when it makes a record, and a link has only a short token. */
  refuseClashes(existing: ReadonlyMap<string, string | undefined>): void {
    const holders = new Map([...existing.keys()].map((token) => [shortToken(token), token]));
    for (const token of this.tokens.map(v2Token)) {
      const short = shortToken(token);
      const isOthers = existing.has(token) && existing.get(token) === undefined;
      if (isOthers || (holders.get(short) ?? token) !== token)
        throw refusal(
          `the short token ${short} belongs to another record too; import into an empty politeiad, or a migration without that one`,
        );
      holders.set(short, token);
    }
  }

  private fit(proposal: VerifiedProposal, warn: Warn): WholeProposal {
    return wholeProposal(proposal, (rfp) => this.converter.converted.has(rfp), warn);
  }
}

export function refusal(cause: string): RunError {
  return new RunError('input', `nothing was written: ${cause}`);
}
