/** What the comparisons of one record share. A finding names fields, and never quotes their text. */
import { isDeepStrictEqual } from 'node:util';
import type { WholeProposal } from '../../conversion/whole-proposal.js';
import { Ledger } from '../../findings/ledger.js';
import { countOf } from '../../findings/text.js';
import type { VerifiedProposal } from '../../governance/verified-proposal.js';
import type { ReadRecord } from '../../tstore/read-shapes.js';
import { Politeiad } from './politeiad.js';

export interface Comparison {
  politeiad: Politeiad;
  /** The record's token on the server. */
  token: string;
  /** Its latest version there. */
  latest: ReadRecord | undefined;
  proposal: VerifiedProposal;
  whole: WholeProposal;
  /** The token is new, so `legacypoliteia import` wrote the record. It blanks every signature. */
  isByGoTool: boolean;
  /** It is in a runoff that the old server's rule, which politeiad still has, decides otherwise. */
  hasOldRuleWinner: boolean;
  ledger: Ledger;
}

/** Counts one item. It is verified if the server has it, and each field of `ours` is the same there. */
export function compareItem(
  { ledger, proposal }: Pick<Comparison, 'ledger' | 'proposal'>,
  item: string,
  ours: object,
  theirs: object | undefined,
): void {
  const differing = Object.entries(ours).flatMap(([field, value]) =>
    value === undefined ||
    isDeepStrictEqual(value, (theirs as Record<string, unknown> | undefined)?.[field])
      ? []
      : field,
  );
  if (theirs && differing.length === 0) return void ledger.verified('liveServer');
  const [code, message] = theirs
    ? (['compare.differs', `${item} differs in: ${differing.join(', ')}`] as const)
    : (['compare.missing', `the server lacks ${item}`] as const);
  ledger.failed('liveServer', { code, path: proposal.token, message, values: { item } });
}

/** The fields of an entry that the server must have, without those that its importer blanks. */
export function signedFields(
  { isByGoTool }: Comparison,
  { signature, receipt }: { signature: string; receipt?: string },
): object {
  return isByGoTool ? {} : { signature, receipt };
}

/** The server's entries by their ids. An id that it gives twice could hide an altered entry. */
export function byId<Id, Entry>(
  comparison: Comparison,
  list: string,
  entries: readonly Entry[],
  idOf: (entry: Entry) => Id,
): Map<Id, Entry> {
  const found = new Map(entries.map((entry) => [idOf(entry), entry]));
  const repeats = entries.length - found.size;
  if (repeats > 0) compareItem(comparison, list, { repeats: 0 }, { repeats });
  return found;
}

/** Only `serve` states the old token beside a record's files. It gives all as the archive had it. */
export function isServe({ latest }: Comparison): boolean {
  return latest?.legacytoken !== undefined;
}

export function reportExtra({ ledger, proposal }: Comparison, count: number, kind: string): void {
  if (count <= 0) return;
  const message = `the server has ${countOf(count, kind)} that the migration lacks`;
  ledger.report('compare.extra', { path: proposal.token, values: { kind, count } }, message);
}
