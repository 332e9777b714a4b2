/** What proposals have to do with each other: shared short tokens, RFP links and runoffs. */
import { Ledger } from '../../findings/ledger.js';
import { shortToken } from '../../findings/text.js';
import { decideRunoff, type RunoffResult } from '../../governance/runoff.js';
import { METADATA_FILE, STREAM, streamPath } from '../../legacy/layout.js';
import { parseProposal, votedVersion } from '../../legacy/proposal.js';
import { v2Token } from '../../tstore/token.js';
import { checkLink, type LinkTarget } from '../../verify/record/links.js';
import { readFolder } from '../input/read-folder.js';
import { Repairs } from '../input/repairs.js';
import type { Examined } from './examine-proposal.js';
import type { Run } from './run.js';

/** As much of a proposal as the checks of other proposals need. */
export interface Relative {
  isRfp: boolean;
  runoffOf: string | undefined;
}

export function checkCollisions(selected: readonly Examined[], tokens: readonly string[]): void {
  const sharing = new Map<string, number>();
  for (const token of tokens) sharing.set(v2Token(token), (sharing.get(v2Token(token)) ?? 0) + 1);
  for (const { token, ledger } of selected) {
    if (sharing.get(v2Token(token)) === 1) continue;
    const message = `another proposal's token also starts with ${v2Token(token)}, the v2 token of both`;
    ledger.report('token.collision', { path: token }, message);
  }
}

/** Two small files of a proposal that was not selected. Undefined if the copy lacks them. */
export async function peek({ copy, trust }: Run, token: string): Promise<Relative | undefined> {
  if (copy.mayLackProposals && !copy.topLevel.has(token)) return undefined;
  const endings = [`/payload/${METADATA_FILE}`, streamPath('', STREAM.voteStart)];
  const wanted = (path: string): boolean => endings.some((ending) => path.endsWith(ending));
  const ledger = new Ledger();
  const request = { ledger, repairs: new Repairs(), headOnly: true, wanted };
  const { files, unavailable } = await readFolder(copy, token, request);
  if (unavailable.size > 0) return undefined;
  const proposal = parseProposal(token, files, trust.network, ledger);
  const voted = votedVersion(proposal);
  return {
    isRfp: proposal.versions.some(({ metadata }) => metadata?.linkBy),
    runoffOf: voted?.voteStart?.type === 'runoff' ? voted.metadata?.linkTo : undefined,
  };
}

/** `relatives` has every token of the archive; undefined where the proposal could not be read. */
export function checkLinks(
  { copy }: Run,
  selected: readonly Examined[],
  relatives: ReadonlyMap<string, Relative | undefined>,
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

/** Sets the outcome of every runoff submission. `allKnown`: no rival can be missing from them. */
export function settleRunoffs(examined: readonly Examined[], allKnown: boolean): void {
  const runoffs = new Map<string, Submission[]>();
  for (const { vote, ...proposal } of examined) {
    if (!vote?.runoffOf) continue;
    runoffs.set(vote.runoffOf, [...(runoffs.get(vote.runoffOf) ?? []), { ...proposal, vote }]);
  }
  for (const [rfp, submissions] of runoffs) {
    const decidable = allKnown && !submissions.some(({ ledger }) => ledger.hasErrors);
    const result = decideRunoff(
      submissions.map(({ token, status, vote }) => ({
        token,
        archived: status === 'archived',
        tally: vote.tally,
      })),
    );
    for (const { token, status, vote, ledger } of submissions) {
      vote.outcome = result.outcomes.get(token) ?? 'rejected';
      const runoff = `the runoff of ${shortToken(rfp)}`;
      if (decidable) reportRunoff(ledger, token, runoff, result, submissions[0]?.token === token);
      else if (vote.tally.passes && status !== 'archived') {
        vote.outcome = 'undetermined';
        const message = `it passes, but ${runoff} has submissions that have errors or may be absent`;
        ledger.report('runoff.undetermined', { path: token }, message);
      }
    }
  }
}

type Submission = Examined & { vote: NonNullable<Examined['vote']> };

/** What is true of the whole runoff is told once, at its first submission. */
function reportRunoff(
  ledger: Ledger,
  token: string,
  runoff: string,
  { leaders, oldLeaders }: RunoffResult,
  isFirst: boolean,
): void {
  const place = { path: token };
  const names = (tokens: string[]): string => tokens.map(shortToken).join(' and ') || 'none';
  if (leaders.length > 1 && leaders.includes(token)) {
    ledger.report('runoff.tie', place, `${names(leaders)} tie in ${runoff}; none is approved`);
  }
  if (isFirst && leaders.length === 0)
    ledger.report('runoff.noWinner', place, `${runoff} has no winner`);
  if (isFirst && oldLeaders) {
    const message = `in ${runoff}, net yes votes put ${names(leaders)} first; the old server, which compared yes votes alone, would have put ${names(oldLeaders)}`;
    ledger.report('runoff.oldRuleDiffers', place, message);
  }
}
