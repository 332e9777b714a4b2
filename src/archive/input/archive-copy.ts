/** One copy of an archive, opened: its files, its git objects and its timeline, as far as it has them. */
import { RunError } from '../../findings/errors.js';
import type { Finding } from '../../findings/finding.js';
import type { Ledger } from '../../findings/ledger.js';
import { LIMITS } from '../../findings/limits.js';
import { countOf } from '../../findings/text.js';
import type { Branch } from '../../git/branch.js';
import { nameToText } from '../../git/objects.js';
import { Faults, type ObjectSource } from '../../git/store.js';
import type { Timeline } from '../../git/timeline.js';
import type { FileSource, SourceEntry } from '../../io/source.js';
import { TOKEN } from '../../legacy/layout.js';
import type { ArchiveFile } from '../../legacy/model.js';
import type { Repairs } from './repairs.js';

export interface History {
  timeline: Timeline;
  /** The git objects for one top-level name. A migrated folder stores each name's apart. */
  objectsFor(name: string): ObjectSource;
  /** The git objects that were missing or corrupt while the timeline was read. */
  faults: Faults;
  shallow: boolean;
}

/** A record's journals as the server itself kept them. */
export interface LiveRecord {
  journals: Pick<ArchiveFile, 'path' | 'bytes'>[];
  /** The last comment id that the server gave out, where that is known. */
  lastCommentId?: number | undefined;
}

export interface LiveRequest {
  /** Gets a finding for each journal that cannot be read. */
  ledger: Ledger;
  repairs: Repairs;
  /** The record's files in the archive. */
  files: readonly ArchiveFile[];
}

/** What the run that wrote a migrated folder found wrong. */
export interface BadNews {
  findings: Finding[];
  wasUndetermined: boolean;
}

/** It says what a copy has, and not what form it came in, so that no check can depend on that. */
export interface ArchiveCopy {
  /** Set by `copyForRecord`: this copy is the branch of one unpublished record. */
  isBranch?: true;
  /** The folder that must never be written to. */
  root: string;
  /** Undefined for a bare repository or a git bundle. */
  source: FileSource | undefined;
  topLevel: Map<string, SourceEntry>;
  history: History | undefined;
  /** Whether this top-level name's files that the disk lacks are read from git, and not missing. */
  readsFromGit(name: string): boolean;
  /** The only proposals to read: the one that the path named, or those of a migrated folder. */
  onlyTokens?: string[] | undefined;
  /** Proposals may exist that this copy knows nothing of. */
  mayLackProposals: boolean;
  /** Reads a record's live journals. Undefined for a copy that has none. */
  liveRecord?: ((token: string, request: LiveRequest) => LiveRecord) | undefined;
  /** The losses and errors that a migrated folder records. Undefined for any other copy. */
  badNews?: (token: string) => BadNews;
  /** The unpublished records, by token. Their files are in no other field. */
  branches: ReadonlyMap<string, Branch>;
  /** The unpublished records that a migrated folder counts but does not hold. */
  absentUnpublished: number;
  /** The server's `identity.json` lies with its data. It is never read unless the user names it. */
  hasIdentityFile?: boolean;
  /** Findings about the archive as a whole. */
  ledger: Ledger;
  /** Throws a RunError if a server has written to the copy since it was opened. */
  refuseIfChanged?: () => void;
  close(): void;
}

export function reportCorruptObjects(ledger: Ledger, { corrupt }: Faults): void {
  for (const id of [...corrupt].sort()) {
    const message = `git object ${id} is damaged, too large, or not what its id says; clone it again`;
    ledger.report('history.corrupt', { path: ledger.token }, message);
  }
}

export async function listTopLevel(
  source: FileSource | undefined,
): Promise<Map<string, SourceEntry>> {
  const entries = (await source?.topLevel()) ?? [];
  if (entries.length > LIMITS.topLevelEntries) {
    const limit = countOf(LIMITS.topLevelEntries, 'entry', 'entries');
    throw new RunError('input', `the archive's top folder passes the limit of ${limit}`);
  }
  return new Map(entries.filter(({ path }) => path !== '.git').map((entry) => [entry.path, entry]));
}

/** The top-level names on disk or in HEAD, in order. */
export function topLevelNames({ topLevel, history }: ArchiveCopy): string[] {
  const committed = history?.timeline.names().filter((name) => history.timeline.atHead(name)) ?? [];
  return [...new Set([...topLevel.keys(), ...committed.map(nameToText)])].sort();
}

export function tokensOf(copy: ArchiveCopy): string[] {
  return topLevelNames(copy).filter((name) => TOKEN.test(name));
}

/** The ids of all the archive's commits; undefined if the copy lacks some. */
export function publishedCommits({ history }: ArchiveCopy): Set<string> | undefined {
  if (!history?.timeline.hasEveryCommit) return undefined;
  return new Set(history.timeline.commits.map(({ id }) => id));
}

/** The tokens that `--token` chooses among. */
export function selectableTokens(copy: ArchiveCopy, includeUnpublished: boolean): string[] {
  const unpublished = includeUnpublished ? [...copy.branches.keys()] : [];
  return [...(copy.onlyTokens ?? tokensOf(copy)), ...unpublished].sort();
}

/** The copy from which a record is read: for an unpublished one, its branch alone. */
export function copyForRecord(copy: ArchiveCopy, token: string): ArchiveCopy {
  const branch = copy.branches.get(token);
  if (!branch) return copy;
  const { timeline, objects, faults } = branch;
  return {
    ...copy,
    isBranch: true,
    source: undefined,
    topLevel: new Map(),
    history: timeline && { timeline, objectsFor: () => objects, faults, shallow: false },
    readsFromGit: () => true,
    liveRecord: undefined,
  };
}
