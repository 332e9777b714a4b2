/** What proposals have to do with each other: shared short tokens and RFP links. */
import { checkWorkTree } from '../../checks/history/work-tree.js';
import { checkVersionNumbers, checkContent } from '../../checks/record/content.js';
import { checkLink, type LinkTarget } from '../../checks/record/links.js';
import { Ledger } from '../../findings/ledger.js';
import { roleOf, STREAM } from '../../legacy/layout.js';
import { parseProposal } from '../../legacy/proposal.js';
import { v2Token } from '../../tstore/token.js';
import { tokensOf } from '../input/archive-copy.js';
import { readFolder } from '../input/read-folder.js';
import { Repairs } from '../input/repairs.js';
import type { CheckedProposal, ProposalResult } from './check-proposal.js';
import type { Run } from './run.js';

/** As much of a proposal as the checks of other proposals need. */
export interface Relative {
  isRfp: boolean;
  linksTo: string[];
  /** Its content is not what was signed or committed, so `isRfp` and `linksTo` may be false. */
  isDamaged: boolean;
}

/** By token. Undefined for a proposal whose files the copy lacks. */
export type Relatives = ReadonlyMap<string, Relative | undefined>;

export function checkCollisions(
  selected: readonly CheckedProposal[],
  tokens: readonly string[],
): void {
  const sharing = new Map<string, number>();
  for (const token of tokens) sharing.set(v2Token(token), (sharing.get(v2Token(token)) ?? 0) + 1);
  for (const { token, ledger } of selected) {
    if (sharing.get(v2Token(token)) === 1) continue;
    const message = `another proposal's token also starts with ${v2Token(token)}, the v2 token of both`;
    ledger.report('token.collision', { path: token }, message);
  }
}

/** The selected proposals and those that they link to; and for a runoff, all the rest. */
export async function findRelatives(
  run: Run,
  selected: readonly CheckedProposal[],
): Promise<Relatives> {
  const relatives = new Map<string, Relative | undefined>();
  for (const { token, isRfp, links } of selected) {
    // A selected proposal's damage is in its own ledger, and is judged from there.
    relatives.set(token, { isRfp, linksTo: links.map(({ target }) => target), isDamaged: false });
  }
  const targets = new Set(selected.flatMap(({ links }) => links.map(({ target }) => target)));
  const hasRunoff = selected.some(({ vote }) => vote?.runoffOf);
  for (const token of tokensOf(run.copy)) {
    if (relatives.has(token) || !(hasRunoff || targets.has(token))) continue;
    relatives.set(token, await readRelative(run, token));
  }
  return relatives;
}

/** Reads only the signed content of a proposal that was not selected, to learn its links. */
export async function readRelative(
  { copy, pins }: Pick<Run, 'copy' | 'pins'>,
  token: string,
): Promise<Relative | undefined> {
  if (copy.mayLackProposals && !copy.topLevel.has(token)) return undefined;
  const wanted = (path: string): boolean => {
    const role = roleOf(path);
    return role.kind === 'stream' ? role.id === STREAM.general : role.kind !== 'journal';
  };
  const ledger = new Ledger();
  const request = { ledger, repairs: new Repairs(), headOnly: true, wanted };
  const folder = await readFolder(copy, token, request);
  if (folder.unavailable.size > 0) return undefined;
  const proposal = parseProposal(token, folder.files, pins.network, ledger);
  const context = { ...pins, token, ledger };
  checkVersionNumbers(context, proposal);
  for (const version of proposal.versions) checkContent(context, version, proposal.kind);
  const head = folder.history?.head;
  if (head) checkWorkTree(ledger, folder, new Map([...head].filter(([path]) => wanted(path))));
  const metadata = proposal.versions.flatMap((version) => version.metadata ?? []);
  return {
    isRfp: metadata.some(({ linkBy }) => linkBy),
    linksTo: metadata.flatMap(({ linkTo }) => linkTo ?? []),
    isDamaged: ledger.hasErrors || (copy.history !== undefined && !head),
  };
}

/** The proposals outside the selection that its links and its runoffs rest on. */
export function dependenciesOf(
  selected: readonly CheckedProposal[],
  relatives: Relatives,
): string[] {
  const runoffs = new Set(selected.flatMap(({ vote }) => vote?.runoffOf ?? []));
  const own = new Set(selected.map(({ token }) => token));
  const matters = ({ isDamaged, linksTo }: Relative): boolean =>
    isDamaged || linksTo.some((rfp) => runoffs.has(rfp));
  return [...relatives]
    .filter(([token, relative]) => !own.has(token) && relative && matters(relative))
    .map(([token]) => token);
}

/** Whether an error in `other` could change what is said of the selection: its links, or its runoffs. */
export function restsOn(selected: readonly CheckedProposal[], other: ProposalResult): boolean {
  if (!other.isPublished) return false;
  const isLinkedTo = ({ links }: CheckedProposal): boolean =>
    links.some(({ target }) => target === other.token);
  // Damage can erase a link, so any proposal could be a rival in a runoff.
  return selected.some((proposal) => proposal.vote?.runoffOf !== undefined || isLinkedTo(proposal));
}

export function checkLinks(
  { copy }: Run,
  selected: readonly CheckedProposal[],
  relatives: Relatives,
): void {
  const find = (token: string): LinkTarget => {
    const relative = relatives.get(token);
    if (relative) return relative.isRfp ? 'rfp' : 'proposal';
    return relatives.has(token) || copy.mayLackProposals ? 'unknown' : 'absent';
  };
  for (const { ledger, links } of selected) {
    for (const link of links) checkLink(ledger, link, find(link.target));
  }
}
