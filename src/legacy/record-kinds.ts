/**
 * The kinds of record that the old backend stored. Beside proposals it held the invoices and
 * contractor clearances (DCCs) of Decred's contractor management system (CMS), which are private.
 */
import { INDEX_FILE, journalAt, METADATA_FILE, roleOf, STREAM, type PathRole } from './layout.js';

export interface RecordKind {
  name: 'proposal' | 'invoice' | 'DCC';
  /** The stream with the author's signature of the payload. */
  authorStream: number;
  /** The payload file that every version has. */
  mainFile: string;
  /** A key of the JSON in `mainFile`. File names are not signed, so only content shows a CMS record. */
  signedKey?: string;
}

export const PROPOSAL: RecordKind = {
  name: 'proposal',
  authorStream: STREAM.general,
  mainFile: INDEX_FILE,
};

const CMS_KINDS: RecordKind[] = [
  { name: 'invoice', authorStream: 3, mainFile: 'invoice.json', signedKey: 'lineitems' },
  { name: 'DCC', authorStream: 6, mainFile: 'dcc.json', signedKey: 'nomineeuserid' },
];

const PROPOSAL_STREAMS: number[] = [STREAM.authorization, STREAM.voteStart, STREAM.snapshot];

export function isCms(kind: RecordKind): boolean {
  return CMS_KINDS.includes(kind);
}

/** A record with any file that only proposals have is a proposal, so that the file is checked. */
export function kindOf(paths: readonly string[]): RecordKind {
  const roles = paths.map(roleOf);
  const kind = CMS_KINDS.find((each) => hasPartOf(each, roles)) ?? PROPOSAL;
  const hasProposalExtras = roles.some(
    (role) =>
      (role.kind === 'stream' && PROPOSAL_STREAMS.includes(role.id)) ||
      (role.kind === 'payload' && role.name === METADATA_FILE) ||
      // From May to July 2020 the CMS wrote a DCC's votes to the journal of a proposal's ballot.
      (role.kind === 'journal' && role.journal === 'ballot' && kind.name !== 'DCC'),
  );
  return hasPartOf(PROPOSAL, roles) || hasProposalExtras ? PROPOSAL : kind;
}

/** A record with any file that only the CMS wrote is private, even if it is checked as a proposal. */
export function hasCmsSign(paths: readonly string[]): boolean {
  const roles = paths.map(roleOf);
  return (
    CMS_KINDS.some((kind) => hasPartOf(kind, roles)) ||
    paths.some((path) => journalAt(path) === 'cmsBallot')
  );
}

function hasPartOf({ authorStream, mainFile }: RecordKind, roles: readonly PathRole[]): boolean {
  return roles.some(
    (role) =>
      (role.kind === 'stream' && role.id === authorStream) ||
      (role.kind === 'payload' && role.name === mainFile),
  );
}
