/** Turns verified proposals into the importer's files, and keeps account of what that costs. */
import { tokensOf } from '../../archive/input/archive-copy.js';
import type { View } from '../../archive/verification/visibility.js';
import { attempt, FormatError } from '../../findings/errors.js';
import type { Finding } from '../../findings/finding.js';
import { Ledger } from '../../findings/ledger.js';
import type { Report } from '../../findings/report.js';
import { countOf, shortToken } from '../../findings/text.js';
import type { VerifiedProposal } from '../../governance/verified-proposal.js';
import type { OutputFile } from '../../io/output-file.js';
import { importedProposal, importerFile } from './importer/proposal.js';
import type { ImportedProposal, Warn } from './importer/shapes.js';

/** How many of the converted addresses and user ids were derived, and not looked up. */
export interface Provenance {
  votes: number;
  /** Votes whose address is not known to be the ticket's. */
  recoveredAddresses: number;
  userKeys: number;
  derivedUserIds: number;
}

export class Converter {
  private readonly ledgers: Ledger[] = [];
  private readonly converted = new Set<string>();
  /** Whether each key's user id is derived. */
  private readonly keys = new Map<string, boolean>();
  private readonly counts = { votes: 0, recovered: 0, undated: 0, versions: 0, authorizations: 0 };
  private readonly isWholeArchive: boolean;

  /** `earlier` holds the tokens that have a file already. Convert RFPs before their submissions. */
  constructor(
    private readonly view: View,
    private readonly report: Report,
    private readonly earlier: ReadonlySet<string>,
  ) {
    const { copy } = view.run;
    this.isWholeArchive = !copy.mayLackProposals && view.tokens.length === tokensOf(copy).length;
  }

  /** Undefined, after a warning, for a proposal that the importer cannot take. */
  convert(
    proposal: VerifiedProposal,
    castVotes: () => AsyncIterable<Uint8Array>,
  ): OutputFile | undefined {
    const { token } = proposal;
    const ledger = new Ledger(token);
    const warn: Warn = (...warning) => ledger.report(...warning);
    const imported = attempt(() => {
      const made = importedProposal(proposal, warn);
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
    return importerFile(proposal, imported, castVotes);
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
    const { versions, authorizations, undated } = this.counts;
    const { derivedUserIds } = this.provenance;
    const whole = new Ledger();
    if (versions + authorizations > 0) {
      const lost = `${countOf(versions, 'earlier version')} and ${countOf(authorizations, 'earlier authorization')}`;
      whole.report(
        'convert.dropped',
        { values: { versions, authorizations } },
        `the importer has no place for ${lost}; migrate keeps them`,
      );
    }
    const { source, counts } = this.report;
    if (counts.unpublished) {
      const message = `the importer cannot take ${countOf(counts.unpublished, 'unpublished record')}; migrate --include-unpublished keeps them`;
      whole.report('convert.dropped', { values: { unpublished: counts.unpublished } }, message);
    }
    if (undated > 0) {
      const cure = source.history === 'complete' ? '' : '; use a full clone';
      const message = `the time of ${countOf(undated, 'vote')} is 0, as no commit dates them${cure}`;
      whole.report('convert.changed', { values: { undated } }, message);
    }
    if (derivedUserIds > 0) {
      const message = `no Politeia site knows the derived ids of ${countOf(derivedUserIds, 'key')}, so import without --stubusers`;
      whole.report('convert.changed', { values: { derivedUserIds } }, message);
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

  private countRecord(proposal: VerifiedProposal, imported: ImportedProposal): void {
    const { UserMetadata, CommentAdds, CommentDels, CommentVotes, AuthDetails } = imported;
    for (const { publickey } of [UserMetadata, ...CommentAdds, ...CommentDels, ...CommentVotes]) {
      this.keys.set(publickey.toLowerCase(), proposal.userOf(publickey).derived);
    }
    this.counts.versions += proposal.versions.length - 1;
    this.counts.authorizations += proposal.authorizations.length - (AuthDetails?.signature ? 1 : 0);
  }

  private countVotes(proposal: VerifiedProposal, imported: ImportedProposal, warn: Warn): void {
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
