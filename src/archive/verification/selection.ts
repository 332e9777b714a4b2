/** Which of the verified proposals an output takes, and which it leaves out and names. */
import { RunError } from '../../findings/errors.js';
import type { Report } from '../../findings/report.js';
import { countOf } from '../../findings/text.js';
import type { VerifiedProposal } from '../../governance/verified-proposal.js';
import { FalseStart } from '../../io/output/output-folder.js';
import { isCms } from '../../legacy/record-kinds.js';
import type { VerifyOptions } from './options.js';
import type { Verification, View } from './visibility.js';

/** For every command that writes what the archive holds. */
export interface ReadOptions extends VerifyOptions {
  /** Keep the text of censored comments. */
  includeCensored?: boolean | undefined;
  /** Take proposals that have errors too. The output marks them. */
  allowErrors?: boolean | undefined;
}

export interface LeftOut {
  token: string;
  reason: 'errors' | 'collision' | 'unavailable';
}

/** Nothing was written. The report is that of the verification which showed the wrong network or key. */
export class WrongTrust extends FalseStart {
  constructor(
    readonly report: Report,
    cause: string,
  ) {
    super('usage', `nothing was written: ${cause}`);
  }
}

interface Selection {
  tokens: string[];
  leftOut: LeftOut[];
}

/** For the commands whose output is always for the public. */
export function refuseUnpublished({ includeUnpublished }: VerifyOptions, why: string): void {
  if (includeUnpublished)
    throw new RunError('usage', `--include-unpublished cannot be used here: ${why}`);
}

export function cmsRefusal(records: number): RunError {
  const found = countOf(records, 'invoice or DCC', 'invoices or DCCs');
  const message = `the input holds ${found} of the contractor management system, which are private; only verify, migrate and check take them`;
  return new FalseStart('usage', message);
}

export function cmsRecordsIn({ checked }: View): string[] {
  return [...checked.values()].filter(({ kind }) => isCms(kind)).map(({ token }) => token);
}

/** Every output starts here, so this is where one under the wrong network or key is refused. */
export function selectForOutput(
  verification: Verification,
  {
    allowErrors = false,
    takesCms = false,
  }: { allowErrors?: boolean | undefined; takesCms?: boolean },
): Selection {
  const { report } = verification;
  const cmsRecords = takesCms ? 0 : cmsRecordsIn(verification).length;
  if (cmsRecords > 0) throw cmsRefusal(cmsRecords);
  const wrongTrust = report.findings.find(({ code }) => code === 'check.wrongTrust');
  if (wrongTrust) throw new WrongTrust(report, wrongTrust.message);
  // Two proposals cannot share a v2 token, whatever the user allows.
  const colliding = new Set(
    report.findings.filter(({ code }) => code === 'token.collision').map(({ token }) => token),
  );
  const summaries = new Map(report.proposals.map((summary) => [summary.token, summary]));
  const selection: Selection = { tokens: [], leftOut: [] };
  for (const token of verification.tokens) {
    const proposal = summaries.get(token);
    if (!proposal) selection.leftOut.push({ token, reason: 'unavailable' });
    else if (colliding.has(token)) selection.leftOut.push({ token, reason: 'collision' });
    else if (proposal.hasErrors && !allowErrors) {
      selection.leftOut.push({ token, reason: 'errors' });
    } else selection.tokens.push(token);
  }
  return selection;
}

/** One proposal at a time, so that memory holds no more. */
export async function* loadEach(
  view: View,
  tokens: readonly string[],
  phase: string,
  { includeCensored = false, onProgress }: ReadOptions,
): AsyncGenerator<VerifiedProposal> {
  for (const [done, token] of tokens.entries()) {
    onProgress?.({ phase, done, total: tokens.length });
    yield await view.load(token, { includeCensored });
  }
  view.run.copy.refuseIfChanged?.();
  onProgress?.({ phase, done: tokens.length, total: tokens.length });
}
