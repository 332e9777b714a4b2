/** What each path in an archive is for. */

export const TOKEN = /^[0-9a-f]{64}$/;
export const ANCHORS_FOLDER = 'anchors';
export const AUDIT_TRAIL = 'anchor_audit_trail.txt';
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

type PathRole =
  | { kind: 'record'; version: number }
  | { kind: 'stream'; version: number; id: number }
  | { kind: 'payload'; version: number; name: string }
  | { kind: 'journal'; version: number; plugin: string; journal: JournalName }
  | { kind: 'anchor'; root: string }
  | { kind: 'trail' }
  | { kind: 'other' };

const IN_VERSION = /^[0-9a-f]{64}\/([1-9]\d{0,8})\/(.+)$/s;

export function roleOf(path: string): PathRole {
  if (path === AUDIT_TRAIL) return { kind: 'trail' };
  const root = /^anchors\/([0-9a-f]{64})$/.exec(path)?.[1];
  if (root) return { kind: 'anchor', root };

  const [, number, rest] = IN_VERSION.exec(path) ?? [];
  if (rest === undefined) return { kind: 'other' };
  const version = Number(number);
  if (rest === RECORD_FILE) return { kind: 'record', version };
  const id = /^(0\d|1[0-5])\.metadata\.txt$/.exec(rest)?.[1];
  if (id) return { kind: 'stream', version, id: Number(id) };
  const name = /^payload\/([^/]+)$/.exec(rest)?.[1];
  if (name) return { kind: 'payload', version, name };
  const [, plugin, journal] = /^plugins\/([^/]+)\/(comments|ballot)\.journal$/.exec(rest) ?? [];
  if (plugin) return { kind: 'journal', version, plugin, journal: journal as JournalName };
  return { kind: 'other' };
}

export function streamPath(versionFolder: string, id: number): string {
  return `${versionFolder}/${String(id).padStart(2, '0')}.metadata.txt`;
}

export function isKnownStream(id: number): boolean {
  return Object.values<number>(STREAM).includes(id);
}
