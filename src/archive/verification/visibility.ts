/**
 * Who may see what. A verification's results and outputs are all made from a view, and a view holds
 * a record that the server never published only if the user asked for such records.
 */
import { CHECKS } from '../../findings/checks.js';
import type { Report } from '../../findings/report.js';
import { Covers, type AnchorRanks } from '../../git/anchors.js';
import { withholdCensoredText } from '../../governance/privacy.js';
import type { KnownUser } from '../../governance/users.js';
import type { VerifiedProposal } from '../../governance/verified-proposal.js';
import type { ArchiveExamination } from '../../verdict/examination.js';
import type { PinName } from '../../verdict/pins.js';
import { reportOf } from '../../verdict/verdict.js';
import type { EvidenceFolder } from '../evidence/folder.js';
import { archiveFactsOf } from './archive-facts.js';
import { wasChecked, type CheckedProposal } from './check-proposal.js';
import type { SharedFiles } from './check-shared.js';
import { restsOn } from './relations.js';
import type { Run } from './run.js';
import type { CheckedCopy } from './verify-copy.js';

export interface View {
  run: Run;
  examination: ArchiveExamination;
  /** The selected records that may be seen, in order. */
  tokens: string[];
  /** By token. A proposal whose files the copy lacks is not here. */
  checked: ReadonlyMap<string, CheckedProposal>;
  shared: SharedFiles;
  evidence: EvidenceFolder | undefined;
  /** How this run ranks the anchors. */
  ranks: AnchorRanks;
  /**
   * Reads a checked record again, with its verdicts and all its text. Only a migrated folder and a
   * proof may use it, since they need the signed bytes. Every other output calls `loadForOutput`.
   */
  loadOriginal(token: string, settings?: LoadSettings): Promise<VerifiedProposal>;
}

export interface LoadSettings {
  /** The users to name, in place of those in the evidence. */
  users?: ReadonlyMap<string, KnownUser> | undefined;
  /** The anchors to date the files by, in place of this run's choice. */
  covers?: Covers | undefined;
}

export interface Scope {
  /** Default: all that was selected for the examination. */
  tokens?: readonly string[] | undefined;
  includeUnpublished?: boolean | undefined;
}

export function viewOf(examined: CheckedCopy, { tokens, includeUnpublished }: Scope): View {
  const { run, results, shared, evidence } = examined;
  const shown = results.filter(
    ({ token, isPublished }) =>
      (isPublished || includeUnpublished) && (tokens ?? examined.selection).includes(token),
  );
  const withheld = results.filter((result) => !result.isPublished && !shown.includes(result));
  const selected = shown.filter(wasChecked);
  const supporting = results.filter((other) => !shown.includes(other) && restsOn(selected, other));
  const checked = new Map(selected.map((proposal) => [proposal.token, proposal]));
  return {
    run,
    examination: {
      archive: archiveFactsOf(examined, selected),
      ledgers: [run.copy.ledger, ...shown.map(({ ledger }) => ledger)],
      supportingLedgers: supporting.map(({ ledger }) => ledger),
      withheldLedgers: withheld.map(({ ledger }) => ledger),
      listedChecks: CHECKS,
      usedPins: pinsUsedBy(run),
    },
    tokens: shown.map(({ token }) => token),
    checked,
    shared,
    evidence,
    ranks: examined.ranks,
    async loadOriginal(token, { users = evidence?.users, covers = examined.covers } = {}) {
      const record = checked.get(token);
      if (!record) throw new Error('a record outside the view was asked for');
      // Loaded here, because a run that only verifies never reads a record again.
      const { assembleProposal } = await import('./assemble.js');
      return assembleProposal(run, record, covers, users);
    },
  };
}

/** The anchors as a migrated folder ranked them, which need not be as this run does. */
export function coversRankedBy(ranks: AnchorRanks, { run, shared }: View): Covers {
  return new Covers(run.copy.history?.timeline.commits ?? [], shared.anchors, ranks);
}

export function reportOfView({ run, examination }: View): Report {
  return reportOf(run.pins, examination);
}

export async function loadForOutput(
  view: View,
  token: string,
  includeCensored = false,
  settings?: LoadSettings,
): Promise<VerifiedProposal> {
  return withholdCensoredText(await view.loadOriginal(token, settings), includeCensored);
}

function pinsUsedBy({ chain }: Run): PinName[] {
  const hasBlocks = typeof chain === 'object' && chain.runs.length + chain.inclusions.size > 0;
  return ['serverKey', 'evidence', ...(hasBlocks ? (['checkpoints'] as const) : [])];
}
