/** The old `/v1/proposals` routes for records. As upstream, a list is its first page and no more. */
import { sha256Hex } from '../../../../crypto/hash.js';
import { goJson } from '../../../../io/go-json.js';
import { METADATA_FILE } from '../../../../legacy/layout.js';
import { VOTE_METADATA_FILE, type PiMetadata, type VoteMetadata } from '../../../../tstore/pi.js';
import type { ReadRecord } from '../../../../tstore/read-shapes.js';
import { STATE, STATUS } from '../../../../tstore/shapes.js';
import { authorOf, statusChangesOf } from '../../../../tstore/streams.js';
import { commentsPlugin } from '../../plugins/comments.js';
import { ticketVotePlugin } from '../../plugins/ticketvote.js';
import { ERROR, Refusal } from '../../protocol.js';
import { findRecord, inventoryOf, tokensIn } from '../../records.js';
import { knownTokens, type Site } from '../api.js';
import { LIST_PAGE } from './api.js';

const DERIVED_FILES = [METADATA_FILE, VOTE_METADATA_FILE];
const OLD_STATUS = { [STATUS.censored]: 3, [STATUS.public]: 4, [STATUS.archived]: 6 };

/** Parses one of `DERIVED_FILES`. It needs no validation, because `findRecord` has just made it. */
function parseDerivedFile<T>({ files }: ReadRecord, fileName: string): Partial<T> {
  const file = files.find(({ name }) => name === fileName);
  return file ? (JSON.parse(Buffer.from(file.payload, 'base64').toString()) as T) : {};
}

function datesOf(record: ReadRecord): object {
  const changes = statusChangesOf(record);
  const timeOf = (wanted: number): number | undefined =>
    changes.findLast(({ status }) => status === wanted)?.timestamp || undefined;
  // Of two status changes in the same second, upstream shows the reason of the first.
  const [last] = changes.toSorted((a, b) => b.timestamp - a.timestamp);
  return {
    statuschangemessage: last?.reason || undefined,
    publishedat: timeOf(STATUS.public),
    censoredat: timeOf(STATUS.censored),
    abandonedat: timeOf(STATUS.archived),
  };
}

/** The proposal in v1's shape, as a list of one. Empty if the record is unknown or unvetted. */
function proposalsOf(site: Site, wanted: Parameters<typeof findRecord>[1]): object[] {
  const record = findRecord(site, wanted);
  if (record?.state !== STATE.vetted) return [];
  const read = { ...site, token: wanted.token, payload: '' };
  const { name } = parseDerivedFile<PiMetadata>(record, METADATA_FILE);
  const { linkto, linkby } = parseDerivedFile<VoteMetadata>(record, VOTE_METADATA_FILE);
  const metadata = Buffer.from(goJson({ name, linkto, linkby }));
  const submissions = linkby ? ticketVotePlugin.commands.submissions(read).submissions : [];
  const author = authorOf(record);
  const proposal = {
    name,
    state: record.state,
    status: OLD_STATUS[record.status] ?? 0,
    timestamp: record.timestamp,
    ...author,
    username: site.users.nameOf(author),
    numcomments: commentsPlugin.commands.count(read).count,
    version: String(record.version),
    ...datesOf(record),
    linkto,
    linkby,
    linkedfrom: submissions.length > 0 ? submissions : undefined,
    files: record.files.filter((file) => !DERIVED_FILES.includes(file.name)),
    metadata: [
      {
        digest: sha256Hex(metadata),
        hint: 'proposalmetadata',
        payload: metadata.toString('base64'),
      },
    ],
    censorshiprecord: record.censorshiprecord,
  };
  return [proposal];
}

function listOf(site: Site, tokens: string[]): object {
  return {
    proposals: tokens.flatMap((token) => proposalsOf(site, { token, filenames: DERIVED_FILES })),
  };
}

export function newestTokens({ catalog }: Site): string[] {
  return tokensIn(catalog, STATE.vetted).slice(0, LIST_PAGE);
}

export function vettedProposals(site: Site): object {
  return listOf(site, newestTokens(site));
}

export function batchProposals(site: Site, body: string): object {
  return listOf(site, knownTokens(site, body, LIST_PAGE));
}

export function proposalDetails(site: Site, token: string, version = ''): object {
  const [proposal] = /^\d*$/.test(version)
    ? proposalsOf(site, { token, version: Number(version) })
    : [];
  if (!proposal) throw new Refusal(ERROR.recordNotFound);
  return { proposal };
}

/** A proposal whose vote has no outcome is in no list. Upstream leaves out "finished" votes too. */
export function tokenInventory(site: Site): object {
  const { vetted, unvetted } = inventoryOf(site.catalog, { state: 0, status: 0, page: 0 });
  const { tokens } = ticketVotePlugin.commands.inventory({ ...site, token: '', payload: '{}' });
  return {
    pre: [...(tokens.get('unauthorized') ?? []), ...(tokens.get('authorized') ?? [])],
    active: [],
    approved: tokens.get('approved') ?? [],
    rejected: tokens.get('rejected') ?? [],
    abandoned: vetted.archived ?? [],
    unreviewed: unvetted.unreviewed ?? [],
    censored: unvetted.censored ?? [],
  };
}
