/** What the model remembers of a proposal, and the files of its latest version. */
import { AppendOnly } from './append-only.js';
import { cmsPayload, type CmsKind } from './cms.js';
import type { BranchCommit } from './git/branches.js';
import type { Changes } from './git/repository.js';
import { goJson } from './go-json.js';
import type { UserKey } from './identity.js';
import { payloadRoot } from './streams.js';
import type { AuthorizationAction, Files, StructVersion, VoteTerms } from './streams.js';

export interface Content {
  name: string;
  author: UserKey;
  /** What follows the name in `index.md`. */
  text?: string;
  attachments?: Files;
  /** Of stream 00. Version 2, the default, keeps the name in `proposalmetadata.json`. */
  structVersion?: StructVersion;
  linkBy?: number;
  linkTo?: string;
  /** Further streams by id, stored as given. */
  streams?: Record<number, string>;
  /** Makes it a record of the contractor management system, with the name and text in its JSON. */
  cms?: CmsKind;
}

export const JOURNAL_NAMES = ['comments', 'ballot', 'cms.ballot'] as const;
export type JournalName = (typeof JOURNAL_NAMES)[number];

export const RECORD_STATUS = {
  unvetted: 1,
  vetted: 2,
  censored: 3,
  iterationUnvetted: 4,
  archived: 5,
};

export function payloadFiles(content: Content): Files {
  const { name, text = 'A proposal.', attachments, linkBy, linkTo } = content;
  if (content.cms) return { ...cmsPayload(content.cms, name, text), ...attachments };
  const metadata = goJson({ name, linkto: linkTo, linkby: linkBy });
  return {
    'index.md': `${name}\n${text}`,
    ...(content.structVersion !== 1 && { 'proposalmetadata.json': metadata }),
    ...attachments,
  };
}

export class Proposal {
  version = 1;
  iteration = 0;
  status = RECORD_STATUS.unvetted;
  /** The name of each version. */
  readonly names: string[] = [];
  statusChanges = '';
  /** Until publication a record's commits lay on a branch of their own. */
  readonly branch: BranchCommit[] = [];

  readonly journals = {
    comments: new AppendOnly(),
    ballot: new AppendOnly(),
    'cms.ballot': new AppendOnly(),
  };
  /** The size in bytes of each committed state. */
  readonly journalStates: Record<JournalName, number[]> = {
    comments: [],
    ballot: [],
    'cms.ballot': [],
  };

  comments = 0;
  readonly likes: { commentId: string; by: UserKey; action: number }[] = [];
  readonly censored: string[] = [];
  readonly authorizations: { version: number; action: AuthorizationAction }[] = [];
  vote?: { terms: VoteTerms; eligible: string[] };
  /** `time` is set by the flush that commits the line. */
  readonly ballot: { ticket: string; votebit: string; time?: number }[] = [];

  constructor(
    readonly token: string,
    public content: Content,
    /** The commit at which its branch starts. */
    readonly base: string,
  ) {}

  get isPublished(): boolean {
    return this.status === RECORD_STATUS.vetted || this.status === RECORD_STATUS.archived;
  }

  /** The archive path of a file of the latest version. */
  path(file: string): string {
    return `${this.token}/${this.version}/${file}`;
  }

  /** Starts the next iteration and returns its `recordmetadata.json`. */
  iterate(status: number, timestamp: number): Changes {
    this.status = status;
    const merkle = payloadRoot(payloadFiles(this.content));
    const record = {
      version: 1,
      iteration: ++this.iteration,
      status,
      merkle,
      timestamp,
      token: this.token,
    };
    return { [this.path('recordmetadata.json')]: `${goJson(record)}\n` };
  }
}
