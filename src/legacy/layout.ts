/**
 * What each path in an archive is for.
 * https://github.com/decred/politeia/blob/51a60c45/politeiad/backend/gitbe/gitbe.go
 */

export const TOKEN = /^[0-9a-f]{64}$/;
export const ANCHORS_FOLDER = 'anchors';
export const AUDIT_TRAIL = 'anchor_audit_trail.txt';
/** In a server's data folder, beside the archive. */
export const JOURNALS_FOLDER = 'journals';
export const RECORD_FILE = 'recordmetadata.json';
export const INDEX_FILE = 'index.md';
export const METADATA_FILE = 'proposalmetadata.json';

export const STREAM = {
  general: 0,
  statusChanges: 2,
  authorization: 13,
  voteStart: 14,
  snapshot: 15,
} as const;

export type JournalName = 'comments' | 'ballot';

/** Each journal's file name. The votes on a DCC are carried without being read. */
export const JOURNAL_FILES = {
  comments: 'comments.journal',
  ballot: 'ballot.journal',
  cmsBallot: 'cms.ballot.journal',
} as const;

export type AnyJournal = keyof typeof JOURNAL_FILES;

export const ALL_JOURNALS = Object.keys(JOURNAL_FILES) as AnyJournal[];

/** Only the CMS wrote streams above this id. */
export const LAST_PROPOSAL_STREAM = 15;

export type PathRole =
  | { kind: 'record'; version: number }
  | { kind: 'stream'; version: number; id: number }
  | { kind: 'payload'; version: number; name: string }
  | { kind: 'journal'; version: number; plugin: string; journal: AnyJournal }
  | { kind: 'liveJournal'; journal: AnyJournal }
  | { kind: 'anchor'; root: string }
  | { kind: 'trail' }
  | { kind: 'other' };

const IN_VERSION = /^[0-9a-f]{64}\/([1-9]\d{0,8})\/(.+)$/s;

export function roleOf(path: string): PathRole {
  if (path === AUDIT_TRAIL) return { kind: 'trail' };
  const root = /^anchors\/([0-9a-f]{64})$/.exec(path)?.[1];
  if (root) return { kind: 'anchor', root };
  const live = journalNamed(/^journals\/[0-9a-f]{64}\/([^/]+)$/.exec(path)?.[1]);
  if (live) return { kind: 'liveJournal', journal: live };

  const [, number, rest] = IN_VERSION.exec(path) ?? [];
  if (rest === undefined) return { kind: 'other' };
  const version = Number(number);
  if (rest === RECORD_FILE) return { kind: 'record', version };
  const id = /^(0\d|1[0-7])\.metadata\.txt$/.exec(rest)?.[1];
  if (id) return { kind: 'stream', version, id: Number(id) };
  const name = /^payload\/([^/]+)$/.exec(rest)?.[1];
  if (name) return { kind: 'payload', version, name };
  const [, plugin, file] = /^plugins\/([^/]+)\/([^/]+)$/.exec(rest) ?? [];
  const journal = journalNamed(file);
  if (plugin && journal) return { kind: 'journal', version, plugin, journal };
  return { kind: 'other' };
}

function journalNamed(file: string | undefined): AnyJournal | undefined {
  return ALL_JOURNALS.find((journal) => JOURNAL_FILES[journal] === file);
}

/** Which journal the path holds, be it git's copy or the live file. */
export function journalAt(path: string): AnyJournal | undefined {
  const role = roleOf(path);
  return role.kind === 'journal' || role.kind === 'liveJournal' ? role.journal : undefined;
}

export function livePath(token: string, journal: AnyJournal): string {
  return `${JOURNALS_FOLDER}/${token}/${JOURNAL_FILES[journal]}`;
}

export function streamPath(versionFolder: string, id: number): string {
  return `${versionFolder}/${String(id).padStart(2, '0')}.metadata.txt`;
}

export function isKnownStream(id: number): boolean {
  return Object.values<number>(STREAM).includes(id);
}
