/** What the list says of each proposal. It is read from a few small files, and nothing is verified. */
import type { ArchiveCopy } from '../../archive/input/archive-copy.js';
import { readFolder } from '../../archive/input/read-folder.js';
import { Repairs } from '../../archive/input/repairs.js';
import { NETWORKS } from '../../decred/networks.js';
import { Ledger } from '../../findings/ledger.js';
import { compareText } from '../../findings/text.js';
import { readAhead } from '../../git/store.js';
import { METADATA_FILE, roleOf, STREAM } from '../../legacy/layout.js';
import type { RecordStatus } from '../../legacy/model.js';
import { parseProposal } from '../../legacy/proposal.js';
import { hasCmsSign } from '../../legacy/record-kinds.js';
import { timeOf } from '../../tables/rows/cells.js';

/** The fields have the names and values that they have in an export. */
export interface ListedProposal {
  token: string;
  name: string;
  status: RecordStatus;
  published_at: string | null;
}

/** Each field but `listed` holds tokens that must not be printed. CMS records are in none. */
export interface Listing {
  /** In the order of their publication. */
  listed: ListedProposal[];
  neverPublic: string[];
  /** The records whose status cannot be read, so that nothing shows that they were published. */
  unreadable: string[];
}

type Reading =
  { kind: 'listed'; proposal: ListedProposal } | { kind: 'neverPublic' | 'unreadable' | 'cms' };

/** `tokens` are among the copy's published folders. Its unpublished branches are never read. */
export async function readListing(copy: ArchiveCopy, tokens: readonly string[]): Promise<Listing> {
  const listing: Listing = { listed: [], neverPublic: [], unreadable: [] };
  for await (const [token, reading] of readAhead(tokens, (each) => readRecord(copy, each))) {
    if (reading.kind === 'listed') listing.listed.push(reading.proposal);
    else if (reading.kind !== 'cms') listing[reading.kind].push(token);
  }
  listing.listed.sort(
    (a, b) =>
      compareText(a.published_at ?? '', b.published_at ?? '') || compareText(a.token, b.token),
  );
  return listing;
}

async function readRecord(copy: ArchiveCopy, token: string): Promise<Reading> {
  // A record's kind follows from all its paths, the unread ones too.
  const paths: string[] = [];
  const wanted = (path: string): boolean => {
    paths.push(path);
    return holdsNameOrStatus(path);
  };
  // Where the files are on the disk, git's trees would serve only to verify them.
  const source = copy.readsFromGit(token) ? copy : { ...copy, history: undefined };
  const ledger = new Ledger(token);
  const request = { ledger, repairs: new Repairs(), headOnly: true, wanted };
  const { files } = await readFolder(source, token, request);
  if (hasCmsSign(paths)) return { kind: 'cms' };

  // The network decides only where journals lie, and none was read.
  const { versions } = parseProposal(token, files, NETWORKS.mainnet, ledger);
  const latest = versions.at(-1);
  if (!latest?.record) return { kind: 'unreadable' };
  const changes = versions.flatMap(({ statusChanges = [] }) => statusChanges);
  const states = [...changes, ...versions.flatMap(({ record }) => record ?? [])];
  if (!states.some(({ status }) => status === 'public' || status === 'archived'))
    return { kind: 'neverPublic' };
  const published = timeOf(changes.find(({ status }) => status === 'public')?.timestamp);
  return {
    kind: 'listed',
    proposal: { token, name: latest.name, status: latest.record.status, published_at: published },
  };
}

function holdsNameOrStatus(path: string): boolean {
  const role = roleOf(path);
  if (role.kind === 'stream') return role.id === STREAM.general || role.id === STREAM.statusChanges;
  return role.kind === 'record' || (role.kind === 'payload' && role.name === METADATA_FILE);
}
