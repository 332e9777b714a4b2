/** The served proposals. A few small facts of each are kept, and the rest is read on demand. */
import { refuseCms } from '../../archive/verification/selection.js';
import { recordOf } from '../../findings/catalogue.js';
import { attempt, FormatError } from '../../findings/errors.js';
import { isError, type Finding } from '../../findings/finding.js';
import { Ledger } from '../../findings/ledger.js';
import type { ProposalSummary } from '../../findings/report.js';
import { compareText } from '../../findings/text.js';
import type { Outcome } from '../../governance/outcome.js';
import {
  censorsBySignature,
  couldHideCensor,
  withholdStoredComments,
} from '../../governance/privacy.js';
import { replayThread } from '../../governance/thread.js';
import { journalAt, METADATA_FILE } from '../../legacy/layout.js';
import type { ProposalMetadata } from '../../legacy/model.js';
import { parseDiscussion } from '../../legacy/proposal.js';
import { hasCmsSign } from '../../legacy/record-kinds.js';
import { parseProposalMetadata } from '../../legacy/streams.js';
import { REPORT } from '../../migrated/format/names.js';
import { parseReport } from '../../migrated/format/report-file.js';
import { badNewsOf } from '../../migrated/read/bad-news.js';
import type { ManifestCheckedFolder, StoredFolder } from '../../migrated/read/stored-folder.js';
import { StoredProposal } from '../../migrated/read/stored-proposal.js';
import type { Stamp } from '../../migrated/renewal/bundles.js';
import { renewalFinder } from '../../migrated/renewal/renewal.js';
import type {
  ReadComment,
  ReadRecord,
  ReadVoteStart,
  RecordHead,
} from '../../tstore/read-shapes.js';
import { STATUS, VOTE_TYPE } from '../../tstore/shapes.js';
import { authorOf } from '../../tstore/streams.js';
import { unanchored } from '../../tstore/timestamps/build.js';
import type { CheckResult } from '../../verdict/verdict.js';
import { ERROR, Refusal } from './protocol.js';

/** A short token, a v2 token or a legacy one. */
export const TOKEN_FORMAT = /^(?:[0-9a-f]{7}|[0-9a-f]{16}|[0-9a-f]{64})$/;

export function once<T>(make: () => T): () => T {
  let made: { value: T } | undefined;
  return () => (made ??= { value: make() }).value;
}

/** Caches `make` for one proposal at a time: clients page through one, and a ballot is 20 MB. */
export function cachedForLastProposal<T>(
  make: (proposal: ServedProposal) => T,
): (proposal: ServedProposal) => T {
  let last: { proposal: ServedProposal; value: T } | undefined;
  return (proposal) => {
    if (last?.proposal !== proposal) {
      // Lets the old value be collected while the new one is made.
      last = undefined;
      last = { proposal, value: make(proposal) };
    }
    return last.value;
  };
}

/** The author's `proposalmetadata.json`. Undefined if the version has none, or it is unreadable. */
export function authorsMetadata({ files }: ReadRecord): ProposalMetadata | undefined {
  const file = files.find(({ name }) => name === METADATA_FILE);
  const parsed = file && attempt(() => parseProposalMetadata(Buffer.from(file.payload, 'base64')));
  return parsed instanceof FormatError ? undefined : parsed;
}

export class ServedProposal extends StoredProposal {
  constructor(
    store: StoredFolder,
    legacyToken: string,
    /** The tally and outcome, as a verification decided them. */
    readonly vote: ProposalSummary['vote'],
    private readonly mayLackCensors: boolean,
    private readonly isConfirmed: (proposal: ServedProposal) => boolean,
  ) {
    super(store, legacyToken);
  }

  private readonly versionNumbers = once(() => this.versions());

  readonly latest = once((): Omit<RecordHead, 'metadata'> & { author: string } => {
    const { metadata, ...head } = this.recordHead(this.versionNumbers().at(-1) ?? 1);
    return { ...head, author: authorOf({ metadata }).userid };
  });

  /** The authorizations and the vote's details, without the list of eligible tickets. */
  readonly terms = once((): ReadVoteStart => this.voteStart({ tickets: false }));

  readonly links = once(
    (): Omit<ProposalMetadata, 'name'> => authorsMetadata(this.record(this.latest().version)) ?? {},
  );

  readonly outcome = (): Outcome =>
    (this.isConfirmed(this) && this.vote?.outcome) || 'undetermined';

  /** Finds a censor by its comment's signature, which only the journal has, to hide copies too. */
  private readonly censorOf = once(() => {
    const journals = [...this.originals()].filter(([path]) => journalAt(path) === 'comments');
    const entries = journals.flatMap(([path, read]) =>
      parseDiscussion({ path, bytes: read() }, new Ledger()),
    );
    return censorsBySignature(replayThread(entries, String).comments);
  });

  comments(): ReadComment[] {
    const stored = this.storedComments();
    const censorOf = stored.some(({ deleted }) => deleted) ? this.censorOf() : () => undefined;
    return withholdStoredComments(stored, censorOf, this.mayLackCensors);
  }

  /** Takes 0 for the latest. Undefined if there is no such version. */
  resolveVersion(version: number): number | undefined {
    if (version === 0) return this.latest().version;
    return this.versionNumbers().includes(version) ? version : undefined;
  }

  get isCensored(): boolean {
    return this.latest().status === STATUS.censored;
  }
}

export class Catalog {
  readonly proposals: readonly ServedProposal[];

  /** The number of files that were compared with the manifest when the catalog was opened. */
  readonly surveyed: number;

  /** The losses and errors that the folder records. */
  readonly badNews: Finding[];

  /** `checked` are the results of a check. Without them, the folder's own report is repeated. */
  constructor(
    readonly store: ManifestCheckedFolder,
    checked?: CheckResult,
  ) {
    const { manifest } = store;
    refuseCms(manifest.cmsRecords);
    this.surveyed = store.survey();
    const report = store.read(REPORT, parseReport);
    this.badNews = badNewsOf(report, manifest).filter(
      ({ code, severity }) => severity === 'error' || recordOf(code)?.rules.audit === 'passedOn',
    );
    const errors = [...this.badNews, ...(checked?.findings ?? [])].filter(isError);
    const mayLackCensors = (of: string): boolean =>
      errors.some(({ token, path }) => token === of && couldHideCensor(path));
    const votes = new Map(
      (checked?.proposals ?? report.proposals).map(({ token, vote }) => [token, vote]),
    );
    const { source, leftOut, withErrors } = manifest;
    const isWhole = !source.partial && leftOut.length + withErrors.length === 0;
    // Without a check, no outcome is repeated that rests on a proposal which is absent or has errors.
    const isConfirmed = ({ legacyToken, terms }: ServedProposal): boolean =>
      !!checked ||
      isWhole ||
      (!withErrors.includes(legacyToken) && terms().details?.params.type !== VOTE_TYPE.runoff);
    // Folders of formats 1 and 2 can have an unpublished record among their proposals.
    const unpublished = report.proposals
      .filter(({ status }) => status === 'unreviewed' || status === 'censored')
      .map(({ token }) => token);
    const tokens = Object.keys(manifest.tokens).filter((token) => !unpublished.includes(token));
    this.proposals = tokens.map(
      (token) =>
        new ServedProposal(
          store,
          token,
          votes.get(token) ?? null,
          mayLackCensors(token),
          isConfirmed,
        ),
    );
    // Earlier releases could take a CMS record for a proposal. It then has errors, or no name.
    const doubtful = report.proposals.filter(({ name, hasErrors }) => hasErrors || name === '');
    refuseCms(
      doubtful.filter(({ token }) => hasCmsSign([...(this.find(token)?.originals().keys() ?? [])])),
    );
  }

  /** Undefined for an unknown token, and for a short token that two proposals share. */
  find(token: string): ServedProposal | undefined {
    if (!TOKEN_FORMAT.test(token)) return undefined;
    const [match, other] = this.proposals.filter(({ legacyToken }) =>
      legacyToken.startsWith(token),
    );
    return other ? undefined : match;
  }

  get(token: string): ServedProposal {
    if (!TOKEN_FORMAT.test(token)) throw new Refusal(ERROR.token, TOKEN_FORMAT.source);
    const proposal = this.find(token);
    if (!proposal) throw new Refusal(ERROR.recordNotFound);
    return proposal;
  }

  readonly newestFirst = once(() =>
    this.proposals.toSorted(
      (a, b) => b.latest().timestamp - a.latest().timestamp || compareText(a.token, b.token),
    ),
  );

  /** With no chain to ask, the best block is the first height at which every vote has ended. */
  readonly bestBlock = once(() =>
    this.proposals.reduce((best, p) => Math.max(best, p.terms().details?.endblockheight ?? 0), 0),
  );

  /** Gives the renewed timestamp of an object, or else one with no transaction. */
  readonly stampOf = cachedForLastProposal((proposal): Stamp => {
    const find = renewalFinder(this.store, proposal.token);
    return (data) => find(data)?.timestampOf(data) ?? unanchored(data);
  });
}
