/** From a proposal's files to its model. What cannot be parsed is reported and left undefined. */
import { asBuffer } from '../crypto/bytes.js';
import { sha256Hex } from '../crypto/hash.js';
import { NETWORKS, type Network } from '../decred/networks.js';
import { attempt, FormatError } from '../findings/errors.js';
import type { Ledger } from '../findings/ledger.js';
import { LIMITS } from '../findings/limits.js';
import { compareText, countOf, quote } from '../findings/text.js';
import { firstDifferingLine, linesOf, parseDiscussionLine } from './journal.js';
import {
  ALL_JOURNALS,
  INDEX_FILE,
  isKnownStream,
  journalAt,
  LAST_PROPOSAL_STREAM,
  METADATA_FILE,
  roleOf,
  STREAM,
} from './layout.js';
import type { ArchiveFile, DiscussionEntry, LiveJournal, Proposal, Version } from './model.js';
import { isCms, kindOf, type RecordKind } from './record-kinds.js';
import { archiveFile } from './repair.js';
import * as streams from './streams.js';

/** `liveFiles` are the server's own journals of the record, where the copy has them. */
export function parseProposal(
  token: string,
  files: readonly ArchiveFile[],
  network: Network,
  ledger: Ledger,
  liveFiles: readonly Pick<ArchiveFile, 'path' | 'bytes'>[] = [],
): Proposal {
  const kind = kindOf(files.map(({ path }) => path));
  const versions = sortIntoVersions(token, kind, files, network, ledger);
  for (const version of versions) parseVersion(version, kind, ledger);
  const proposal: Proposal = { token, kind, versions, live: [], discussion: [] };
  for (const journal of ALL_JOURNALS) {
    const copy = versions.findLast((version) => version[journal])?.[journal];
    const file = liveFiles.find(({ path }) => journalAt(path) === journal);
    const live = file && compareWithCopy(file, copy, ledger);
    if (live) proposal.live.push(live);
    const isRead = live && live.liveLines > 0 && isKnownFile(kind, live, ledger);
    proposal[journal] = isRead && fitsLineLimit(live, ledger) ? live : copy;
  }
  if (proposal.comments) proposal.discussion = parseDiscussion(proposal.comments, ledger);
  return proposal;
}

/** The parsed file, or undefined after a finding. */
export function parseOrReport<T>(
  file: Pick<ArchiveFile, 'path' | 'bytes'> | undefined,
  parse: (bytes: Uint8Array) => T,
  ledger: Ledger,
): T | undefined {
  if (!file) return undefined;
  const parsed = attempt(() => parse(file.bytes));
  if (!(parsed instanceof FormatError)) return parsed;
  ledger.report('file.invalid', { path: file.path, line: parsed.line ?? 1 }, parsed.message);
  return undefined;
}

function sortIntoVersions(
  token: string,
  kind: RecordKind,
  files: readonly ArchiveFile[],
  network: Network,
  ledger: Ledger,
): Version[] {
  const versions = new Map<number, Version>();
  for (const file of files) {
    const role = roleOf(file.path);
    if (!isKnownFile(kind, file, ledger) || !('version' in role)) continue;
    let version = versions.get(role.version);
    if (!version) {
      const folder = `${token}/${role.version}`;
      version = { number: role.version, folder, name: '', streams: new Map(), payload: [] };
      versions.set(role.version, version);
    }
    if (role.kind === 'record') version.recordFile = file;
    else if (role.kind === 'stream') version.streams.set(role.id, file);
    else if (role.kind === 'payload') {
      version.payload.push({ ...file, name: role.name, digest: sha256Hex(file.bytes) });
    } else if (role.plugin !== network.pluginFolder) reportOtherPlugin(file, role.plugin, ledger);
    else if (fitsLineLimit(file, ledger)) version[role.journal] = file;
  }
  return [...versions.values()].sort((a, b) => a.number - b.number);
}

/** Reports a file that the old server did not write for this kind of record. */
function isKnownFile(kind: RecordKind, file: ArchiveFile, ledger: Ledger): boolean {
  const role = roleOf(file.path);
  const isOfCms =
    journalAt(file.path) === 'cmsBallot' ||
    (role.kind === 'stream' && role.id > LAST_PROPOSAL_STREAM);
  if (role.kind !== 'other' && (isCms(kind) || !isOfCms)) return true;
  if (/^[^/]+\/\d+\/payload\//.test(file.path)) {
    ledger.report('file.invalid', file, 'a payload has no subfolders, so no signature covers this');
  } else {
    ledger.report('file.unknown', file, 'the old server wrote no such file; it is not interpreted');
  }
  return false;
}

function reportOtherPlugin(file: ArchiveFile, plugin: string, ledger: Ledger): void {
  const owners = Object.values(NETWORKS).filter(({ pluginFolder }) => pluginFolder === plugin);
  const cure = owners.map(({ name }) => `--network ${name}`).join(' or ');
  const message = `the journal is in the plugin folder ${quote(plugin)}, so it was not read`;
  ledger.report('network.mismatch', file, cure ? `${message}; try ${cure}` : message);
}

function fitsLineLimit(file: ArchiveFile, ledger: Ledger): boolean {
  for (const { number } of linesOf(file.bytes)) {
    if (number <= LIMITS.journalLines) continue;
    const limit = countOf(LIMITS.journalLines, 'line');
    ledger.report('limit.exceeded', file, `the journal passes the limit of ${limit}`);
    return false;
  }
  return true;
}

function parseVersion(version: Version, kind: RecordKind, ledger: Ledger): void {
  const stream = <T>(id: number, parse: (bytes: Uint8Array) => T): T | undefined =>
    parseOrReport(version.streams.get(id), parse, ledger);
  const metadataFile = version.payload.find(({ name }) => name === METADATA_FILE);

  version.record = parseOrReport(version.recordFile, streams.parseRecordMetadata, ledger);
  version.metadata = parseOrReport(metadataFile, streams.parseProposalMetadata, ledger);
  version.general = stream(
    kind.authorStream,
    isCms(kind) ? streams.parseCmsAuthor : streams.parseGeneral,
  );
  version.statusChanges = stream(STREAM.statusChanges, streams.parseStatusChanges);
  version.authorization = stream(STREAM.authorization, streams.parseAuthorization);
  version.voteStart = stream(STREAM.voteStart, streams.parseVoteStart);
  version.snapshot = stream(STREAM.snapshot, streams.parseSnapshot);
  version.name = version.metadata?.name ?? version.general?.name ?? '';
  version.payload.sort(
    (a, b) =>
      Number(b.name === INDEX_FILE) - Number(a.name === INDEX_FILE) || compareText(a.name, b.name),
  );
  for (const [id, file] of version.streams) {
    if (isKnownStream(id) || id === kind.authorStream) continue;
    if (isCms(kind)) ledger.unverifiable('cmsStream', 'notInterpreted');
    else
      ledger.report('stream.unknown', file, `stream ${id} is carried through, but not interpreted`);
  }
}

export function parseDiscussion(
  { path, bytes }: Pick<ArchiveFile, 'path' | 'bytes'>,
  ledger: Ledger,
): DiscussionEntry[] {
  const entries: DiscussionEntry[] = [];
  for (const line of linesOf(bytes)) {
    const entry = attempt(() => parseDiscussionLine(bytes, line));
    if (entry instanceof FormatError) {
      ledger.report('journal.invalid', { path, line: line.number }, entry.message);
    } else entries.push(entry);
  }
  return entries;
}

/** The server took a proposal's name from this line, until names moved to the metadata file. */
export function firstLineOfIndex(version: Version): string | undefined {
  const index = version.payload.find(({ name }) => name === INDEX_FILE);
  return index && asBuffer(index.bytes).toString().split(/\r?\n/, 1)[0];
}

/** The version that was put to the vote. */
export function votedVersion(proposal: Proposal): Version | undefined {
  return proposal.versions.findLast((version) => version.voteStart);
}

/** 0 for the top level; undefined unless the text is the id of one of the `earlier` comments. */
export function resolveParent(
  parentId: string,
  earlier: { has(id: number): boolean },
): number | undefined {
  if (parentId === '0' || parentId === '') return 0;
  const id = Number(parentId);
  return String(id) === parentId && earlier.has(id) ? id : undefined;
}

/** Compares the server's live journal with git's newest copy, which can lag. Undefined if equal. */
function compareWithCopy(
  { path, bytes }: Pick<ArchiveFile, 'path' | 'bytes'>,
  copy: ArchiveFile | undefined,
  ledger: Ledger,
): LiveJournal | undefined {
  const committed = copy?.bytes ?? new Uint8Array();
  const line = firstDifferingLine(committed, bytes);
  if (line === undefined && bytes.length === committed.length) return undefined;
  let liveLines = 0;
  if (line === undefined) {
    for (const { end } of linesOf(bytes)) if (end > committed.length) liveLines++;
  } else {
    const isCutShort = firstDifferingLine(bytes, committed) === undefined;
    const fault = isCutShort ? 'is missing or cut short at this line' : 'differs on this line';
    const message = `the live journal must begin with git's copy, ${copy?.path}, but ${fault}`;
    ledger.report('journal.liveDiverged', { path, line }, message);
  }
  return { ...archiveFile(path, bytes), liveLines };
}
