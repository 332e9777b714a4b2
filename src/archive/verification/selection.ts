/**
 * Which of the verified proposals an output takes, and which it leaves out and names. The library's
 * types import this file, so what takes a `View`, whose types need Node's, is marked as internal.
 */
import { FalseStart, RunError } from '../../findings/errors.js';
import type { Report } from '../../findings/report.js';
import { countOf } from '../../findings/text.js';
import { readAhead } from '../../git/store.js';
import type { VerifyOptions } from './options.js';
import { reportOfView, type View } from './visibility.js';

/** For every command that writes what the archive holds. */
export interface ReadOptions extends VerifyOptions {
  /** Keep the text of censored comments. */
  includeCensored?: boolean | undefined;
  /** Take proposals that have errors too. The output marks them. */
  allowErrors?: boolean | undefined;
}

/** For `export` and `report`, which show people by name. */
export interface OutputOptions extends ReadOptions {
  /** The path of a CSV or JSON file of public keys with user ids or usernames. */
  users?: string | undefined;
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
  report: Report;
  tokens: string[];
  leftOut: LeftOut[];
}

/** For the commands whose output is always for the public. */
export function refuseUnpublished({ includeUnpublished }: VerifyOptions, why: string): void {
  if (includeUnpublished)
    throw new RunError('usage', `--include-unpublished cannot be used here: ${why}`);
}

export function refuseCms(records: readonly unknown[] = []): void {
  if (records.length === 0) return;
  const found = countOf(records.length, 'invoice or DCC', 'invoices or DCCs');
  const message = `the input holds ${found} of the contractor management system, which are private; only verify, migrate and check take them`;
  throw new FalseStart('usage', message);
}

/** @internal */
export function cmsRecordsIn({ checked }: View): string[] {
  return [...checked.values()].filter(({ hasCmsSign }) => hasCmsSign).map(({ token }) => token);
}

/**
 * Every output starts here, so this is where one under the wrong network or key is refused.
 * @internal
 */
export function selectForOutput(
  view: View,
  {
    allowErrors = false,
    takesCms = false,
  }: { allowErrors?: boolean | undefined; takesCms?: boolean },
): Selection {
  const report = reportOfView(view);
  if (!takesCms) refuseCms(cmsRecordsIn(view));
  const wrongTrust = report.findings.find(({ code }) => code === 'check.wrongTrust');
  if (wrongTrust) throw new WrongTrust(report, wrongTrust.message);
  // Two proposals cannot share a v2 token, whatever the user allows.
  const colliding = new Set(
    report.findings.filter(({ code }) => code === 'token.collision').map(({ token }) => token),
  );
  const summaries = new Map(report.proposals.map((summary) => [summary.token, summary]));
  const selection: Selection = { report, tokens: [], leftOut: [] };
  for (const token of view.tokens) {
    const proposal = summaries.get(token);
    if (!proposal) selection.leftOut.push({ token, reason: 'unavailable' });
    else if (colliding.has(token)) selection.leftOut.push({ token, reason: 'collision' });
    else if (proposal.hasErrors && !allowErrors) {
      selection.leftOut.push({ token, reason: 'errors' });
    } else selection.tokens.push(token);
  }
  return selection;
}

interface Phase extends Pick<VerifyOptions, 'onProgress'> {
  phase: string;
}

/**
 * Loads one proposal at a time, and reports the progress. The next one is loaded while the caller
 * writes this one, so that the disk and the workers need not wait. Memory holds no more than those.
 * @internal
 */
export async function* loadEach<Loaded>(
  view: View,
  tokens: readonly string[],
  load: (token: string) => Promise<Loaded>,
  { phase, onProgress }: Phase,
): AsyncGenerator<Loaded> {
  const progress = { phase, done: 0, total: tokens.length };
  if (tokens.length > 0) onProgress?.({ ...progress });
  for await (const [, loaded] of readAhead(tokens, load, 1)) {
    yield loaded;
    onProgress?.({ ...progress, done: ++progress.done });
  }
  view.run.copy.refuseIfChanged?.();
}
