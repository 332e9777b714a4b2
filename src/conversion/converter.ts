/** Fits verified proposals to today's Politeia, for `convert` and `import`, and keeps account of the cost. */
import { tokensOf } from '../archive/input/archive-copy.js';
import type { View } from '../archive/verification/visibility.js';
import { attempt, FormatError } from '../findings/errors.js';
import type { Finding } from '../findings/finding.js';
import { Ledger } from '../findings/ledger.js';
import type { Report } from '../findings/report.js';
import { countOf, shortToken } from '../findings/text.js';
import type { VerifiedProposal } from '../governance/verified-proposal.js';
import type { ConvertedParts, Warn } from './shapes.js';

/** How many of the converted addresses and user ids were derived, and not looked up. */
export interface Provenance {
  votes: number;
  /** Votes whose address is not known to be the ticket's. */
  recoveredAddresses: number;
  userKeys: number;
  derivedUserIds: number;
}

export function rfpsFirst({ checked }: View, tokens: readonly string[]): string[] {
  const rank = (token: string): number => (checked.get(token)?.isRfp ? 0 : 1);
  return tokens.toSorted((a, b) => rank(a) - rank(b));
}

export class Converter {
  private readonly ledgers: Ledger[] = [];
  readonly converted = new Set<string>();
  /** Whether each key's user id is derived. */
  private readonly keys = new Map<string, boolean>();
  private readonly counts = { votes: 0, recovered: 0, undated: 0 };
  private readonly isWholeArchive: boolean;

  /** `earlier` holds the tokens that an earlier run converted. Convert in the order of `rfpsFirst`. */
  constructor(
    private readonly view: View,
    private readonly report: Report,
    private readonly earlier: ReadonlySet<string>,
  ) {
    const { copy } = view.run;
    this.isWholeArchive = !copy.mayLackProposals && view.tokens.length === tokensOf(copy).length;
  }

  /** Undefined, after a warning, for a proposal that `fit` refuses with a FormatError. */
  convert<T extends ConvertedParts>(
    proposal: VerifiedProposal,
    fit: (proposal: VerifiedProposal, warn: Warn) => T,
  ): T | undefined {
    const { token } = proposal;
    const ledger = new Ledger(token);
    const warn: Warn = (...warning) => ledger.report(...warning);
    const imported = attempt(() => {
      const made = fit(proposal, warn);
      if (made.VoteMetadata?.linkto) this.checkRunoff(token, made.VoteMetadata.linkto, warn);
      return made;
    });
    if (imported instanceof FormatError) {
      const refusal = new Ledger(token);
      refusal.report('convert.dropped', { path: token }, `not converted: ${imported.message}`);
      this.ledgers.push(refusal);
      return undefined;
    }
    this.ledgers.push(ledger);
    this.converted.add(token);
    this.countRecord(proposal, imported);
    this.countVotes(proposal, imported, warn);
    return imported;
  }

  get provenance(): Provenance {
    return {
      votes: this.counts.votes,
      recoveredAddresses: this.counts.recovered,
      userKeys: this.keys.size,
      derivedUserIds: [...this.keys.values()].filter(Boolean).length,
    };
  }

  /** What the conversion dropped or changed. */
  losses(): Ledger[] {
    const { undated } = this.counts;
    const whole = new Ledger();
    if (undated > 0) {
      const cure = this.report.source.history === 'complete' ? '' : '; use a full clone';
      const message = `the time of ${countOf(undated, 'vote')} is 0, as no commit dates them${cure}`;
      whole.report('convert.changed', { values: { undated } }, message);
    }
    return [whole, ...this.ledgers];
  }

  /** The importer stops at a submission whose RFP it lacks, and politeiad decides a runoff anew. */
  private checkRunoff(token: string, rfp: string, warn: Warn): void {
    const { tokens, checked } = this.view;
    const [place, name] = [{ path: token }, shortToken(rfp)];
    const selected = this.isWholeArchive || tokens.includes(rfp);
    const isThere = this.converted.has(rfp) || this.earlier.has(rfp);
    if (selected && !(isThere && checked.get(rfp)?.isRfp)) {
      throw new FormatError(`the importer needs its RFP ${name}, which was not converted as one`);
    }
    if (!this.isWholeArchive) {
      const message = `import it in one run with RFP ${name} and all its other submissions, or politeiad will decide the runoff among fewer`;
      warn('convert.changed', place, message);
    }
    for (const finding of this.report.findings) {
      const consequence = finding.token === token && RUNOFF_CONSEQUENCES[finding.code];
      if (consequence) warn('convert.changed', place, `in the runoff of ${name}, ${consequence}`);
    }
  }

  private countRecord(proposal: VerifiedProposal, imported: ConvertedParts): void {
    const { UserMetadata, CommentAdds, CommentDels, CommentVotes } = imported;
    for (const { publickey } of [UserMetadata, ...CommentAdds, ...CommentDels, ...CommentVotes]) {
      this.keys.set(publickey.toLowerCase(), proposal.userOf(publickey).derived);
    }
  }

  private countVotes(proposal: VerifiedProposal, imported: ConvertedParts, warn: Warn): void {
    for (const { first, signer, commit, line } of proposal.votes()) {
      if (first && imported.VoteDetails) {
        this.counts.votes++;
        if (signer !== 'verified') this.counts.recovered++;
        if (commit === undefined) this.counts.undated++;
      } else {
        const cause = first ? 'no vote was started' : "the ticket's first vote stands";
        const place = { path: proposal.journals.ballot.file?.path, line };
        warn('convert.dropped', place, `this vote is left out: ${cause}`);
      }
    }
  }
}

const RUNOFF_CONSEQUENCES: Partial<Record<Finding['code'], string>> = {
  'runoff.tie': 'politeiad will approve one of the submissions that tie',
  'runoff.oldRuleDiffers': 'politeiad will follow the old server and compare yes votes alone',
  'runoff.undetermined': 'politeiad will name a winner among the submissions that it is given',
};
