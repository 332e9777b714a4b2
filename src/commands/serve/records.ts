/** politeiad v2: records, their timestamps and the inventory. */
import * as z from 'zod';
import type { Identity } from '../../crypto/identity.js';
import { decodeFile } from '../../io/shape.js';
import { STREAM } from '../../legacy/layout.js';
import { proposalPath } from '../../migrated/format/names.js';
import { recordBundle } from '../../migrated/renewal/bundles.js';
import { timestampShape, type ReadRecord } from '../../tstore/read-shapes.js';
import { censorshipMessage } from '../../tstore/record.js';
import { LEGACY_PLUGIN, STATE, STATUS, type Timestamp } from '../../tstore/shapes.js';
import type { RecordTimestamps } from '../../tstore/timestamps/build.js';
import type { Catalog, ServedProposal } from './catalog.js';
import { filesForPi } from './for-pi.js';
import { ERROR, field, INVENTORY_PAGE, pageOf, readRequest, Refusal, request } from './protocol.js';

export interface Service {
  catalog: Catalog;
  identity: Identity;
  /** Serve a record's timestamps from the archive even where there are renewed ones. */
  originalTimestamps?: boolean | undefined;
  /** Give records and comments as politeiawww's clients need them, not as they were signed. */
  forPoliteiawww?: boolean | undefined;
}

export const RECORDS_PAGE = 5;

interface RecordRequest {
  token: string;
  /** The latest version, if this is 0 or absent. */
  version?: number;
  /** All files, if this is empty or absent. */
  filenames?: string[];
  omitallfiles?: boolean;
}

const recordsRequest = request({
  requests: field.list(
    request({
      token: field.text,
      version: field.number,
      filenames: field.list(z.string()),
      omitallfiles: field.flag,
    }),
  ),
});

export function records(service: Service, body: string): object {
  const { requests } = readRequest(recordsRequest, body);
  if (requests.length > RECORDS_PAGE) throw new Refusal(ERROR.pageSize);
  const found = requests.flatMap((wanted) => {
    const record = findRecord(service, wanted);
    return record ? [[wanted.token, record] as const] : [];
  });
  return { records: new Map(found) };
}

export function findRecord(
  { catalog, identity, forPoliteiawww }: Service,
  { token, version = 0, filenames = [], omitallfiles }: RecordRequest,
): ReadRecord | undefined {
  const proposal = catalog.find(token);
  const number = proposal?.resolveVersion(version);
  if (!proposal || number === undefined) return undefined;
  const record = servedRecord(proposal, number);
  const files = (forPoliteiawww ? filesForPi(proposal, record) : record.files).filter(
    ({ name }) => !omitallfiles && (filenames.length === 0 || filenames.includes(name)),
  );
  const { merkle } = record.censorshiprecord;
  const signature = identity.sign(censorshipMessage(merkle, proposal.token));
  return { ...record, files, censorshiprecord: { token: proposal.token, merkle, signature } };
}

/** Withholds a censored record's files, and the old stream with its name, in every version. */
export function servedRecord(proposal: ServedProposal, version: number): ReadRecord {
  const record = proposal.record(version);
  if (!proposal.isCensored) return record;
  const metadata = record.metadata.filter(
    (s) => s.pluginid !== LEGACY_PLUGIN || s.streamid !== STREAM.general,
  );
  return { ...record, metadata, files: [] };
}

export const versionRequest = request({ token: field.text, version: field.number });

export function recordTimestamps(
  { catalog, originalTimestamps }: Service,
  body: string,
): RecordTimestamps {
  const { token, version } = readRequest(versionRequest, body);
  const proposal = catalog.get(token);
  const number = proposal.resolveVersion(version);
  if (number === undefined) throw new Refusal(ERROR.recordNotFound);
  const renewed = originalTimestamps ? undefined : renewedTimestamps(catalog, proposal, number);
  const timestamps = renewed ?? archiveTimestamps(proposal, number);
  if (!proposal.isCensored) return timestamps;
  timestamps.metadata.get(LEGACY_PLUGIN)?.delete(STREAM.general);
  return { ...timestamps, files: new Map() };
}

/**
 * A version's renewed timestamps, or undefined unless all its objects have one. Upstream's verifier
 * refuses a record in which any timestamp is of another kind.
 */
function renewedTimestamps(
  catalog: Catalog,
  proposal: ServedProposal,
  version: number,
): RecordTimestamps | undefined {
  const stamp = catalog.stampOf(proposal);
  let allRenewed = true;
  const timestamps = recordBundle(proposal, version, (data) => {
    const timestamp = stamp(data);
    allRenewed &&= timestamp.txid !== '';
    return timestamp;
  });
  return allRenewed ? timestamps : undefined;
}

const byName = z.record(z.string(), timestampShape);
const storedTimestamps = z.object({
  recordmetadata: timestampShape,
  metadata: z.record(z.string(), byName),
  files: byName,
});

function archiveTimestamps({ store, token }: ServedProposal, version: number): RecordTimestamps {
  const { recordmetadata, metadata, files } = store.read(
    proposalPath(token, `v${version}-timestamps`),
    (bytes) => decodeFile(storedTimestamps, bytes),
  );
  const byId = (streams: Record<string, Timestamp>): Map<number, Timestamp> =>
    new Map(Object.entries(streams).map(([id, timestamp]) => [Number(id), timestamp]));
  return {
    recordmetadata,
    metadata: new Map(Object.entries(metadata).map(([plugin, streams]) => [plugin, byId(streams)])),
    files: new Map(Object.entries(files)),
  };
}

export const inventoryRequest = request({
  state: field.number,
  status: field.number,
  page: field.number,
});

export function inventory({ catalog }: Service, body: string): object {
  return inventoryOf(catalog, readRequest(inventoryRequest, body));
}

export function inventoryOf(
  catalog: Catalog,
  { state, status, page }: z.output<typeof inventoryRequest>,
): Record<keyof typeof STATE, Record<string, string[]>> {
  if (state > STATE.vetted || (state === 0 && status !== 0)) throw new Refusal(ERROR.state);
  if (status > STATUS.archived) throw new Refusal(ERROR.status);
  const pagesInState = (listed: number): Record<string, string[]> => {
    const pages = Object.entries(STATUS).flatMap(([name, number]) => {
      const tokens = tokensIn(catalog, listed, number);
      // A request with no status gets the first page of each status that has records, in both states.
      const wanted = status === 0 ? tokens.length > 0 : status === number && state === listed;
      return wanted
        ? [[name, pageOf(tokens, status === 0 ? 1 : page, INVENTORY_PAGE)] as const]
        : [];
    });
    return Object.fromEntries(pages);
  };
  return { unvetted: pagesInState(STATE.unvetted), vetted: pagesInState(STATE.vetted) };
}

export function inventoryOrdered({ catalog }: Service, body: string): object {
  const { state, page } = readRequest(inventoryRequest, body);
  if (state === 0 || state > STATE.vetted) throw new Refusal(ERROR.state);
  return { tokens: pageOf(tokensIn(catalog, state), page, INVENTORY_PAGE) };
}

export function tokensIn(catalog: Catalog, state: number, status?: number): string[] {
  return catalog
    .newestFirst()
    .filter(
      ({ latest }) => latest().state === state && latest().status === (status ?? latest().status),
    )
    .map(({ token }) => token);
}
