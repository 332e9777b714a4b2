/** The frame of every command that verifies: guard the report files, run, print, set the exit code. */
import { WrongTrust } from '../archive/verification/selection.js';
import { isError, totalOf, type Finding } from '../findings/finding.js';
import { prettyJson } from '../findings/report.js';
import { countOf, formatCount, shortToken } from '../findings/text.js';
import { asSentence } from '../findings/words/words.js';
import { refuseBadDestinations, type RunArguments } from './ci/destinations.js';
import { decideExit, passes, type Results } from './ci/exit-decision.js';
import { EXIT } from './exit.js';
import { keepHeapSmall } from './heap.js';
import { isUnpinned } from './options.js';
import { save, saveReport } from './save.js';
import { summaryLines } from './summary/summary.js';
import { describeFinding, trustAdvice } from './summary/words.js';
import { printDiagnostic, printResults, screenSize } from './terminal.js';

export interface CommandResult {
  results: Results;
  /** What the command did besides verifying, as plain text. `conclude` escapes it. */
  lines?: string[];
  /** Proposals that the command did not write. They make the exit code 1. */
  leftOut?: readonly Unwritten[];
  /** Why the command wrote nothing. It makes the exit code 1, and is said last. */
  refusal?: string;
}

type Unwritten = { token: string; reason: keyof typeof WHY_LEFT_OUT };

const WHY_LEFT_OUT = {
  errors: 'for their errors (--allow-errors, where a command takes it, writes them marked)',
  collision: 'because their v2 tokens collide',
  unavailable: 'because this copy lacks their files',
  refused: 'that politeiad cannot hold',
};
const TOKENS_NAMED = 20;

export async function conclude(
  args: RunArguments,
  run: () => Promise<CommandResult>,
): Promise<void> {
  keepHeapSmall();
  refuseBadDestinations(args);
  const newBaseline = args['write-baseline'];
  const usesBaseline = args.baseline !== undefined || newBaseline !== undefined;
  const baselines = usesBaseline ? await import('./ci/baseline-file.js') : undefined;
  const known = args.baseline === undefined ? undefined : baselines?.readBaseline(args.baseline);
  const { results, lines = [], leftOut = [], refusal } = await run().catch(asRefusal);

  const baseline = await baselines?.applyBaseline(args, results, known);
  const accepted = baseline?.accepted ?? new Set();
  const unwritten = refusal === undefined ? leftOutLines(leftOut) : [refusal];
  const decision = decideExit(results, accepted, unwritten, args.strict === true);
  const done = refusal === undefined ? [...lines, ...unwritten] : [];
  if (baseline?.unused) {
    done.push(
      `${countOf(baseline.unused, 'entry', 'entries')} of the baseline matched no finding.`,
    );
  }
  const { quiet, verbose } = args;
  const advice = refusal ?? trustAdvice(results.findings);
  const lacksCommitPin = isUnpinned(args);
  const setting = { done, advice, lacksCommitPin, quiet, verbose };
  printResults(summaryLines(decision, { ...setting, screen: screenSize() }));
  if (process.env.GITHUB_ACTIONS === 'true') {
    const { tellGitHub } = await import('./ci/github.js');
    await tellGitHub(args, decision);
  }

  await saveReport(args, () => prettyJson(results));
  if (args.junit !== undefined) {
    const { junitXml } = await import('./ci/junit.js');
    await save(args.junit, junitXml(decision));
  }
  if (baseline && newBaseline) {
    await save(newBaseline, baseline.text);
    describeBaseline(newBaseline, baseline.written).forEach(printDiagnostic);
  }
  process.exitCode ??= passes(decision) ? EXIT.ok : EXIT.errors;
}

function describeBaseline(path: string, entries: readonly Finding[]): string[] {
  const errors = entries.filter(isError);
  const warning = `warning: it accepts ${countOf(totalOf(errors), 'error')}. An untouched archive has none, so do not use it until you know why:`;
  return [
    `wrote ${countOf(entries.length, 'entry', 'entries')} to ${path}`,
    ...(errors.length > 0 ? [warning] : []),
    ...errors.map((error) => `  ${error.code} ${describeFinding(error)}`),
  ];
}

/** For a command that must know the exit code's answer before it does what cannot be undone. */
export async function wouldPass(args: RunArguments, results: Results): Promise<boolean> {
  const { applyBaseline, readBaseline } = await import('./ci/baseline-file.js');
  // A baseline that this very run writes has been read by nobody, so it accepts nothing here.
  const known = args.baseline === undefined ? undefined : readBaseline(args.baseline);
  const accepted = known && (await applyBaseline(args, results, known)).accepted;
  return passes(decideExit(results, accepted ?? new Set(), [], args.strict === true));
}

function asRefusal(error: unknown): CommandResult {
  if (error instanceof WrongTrust)
    return { results: error.report, refusal: asSentence(error.message) };
  throw error;
}

function leftOutLines(leftOut: readonly Unwritten[]): string[] {
  return Object.entries(WHY_LEFT_OUT).flatMap(([reason, why]) => {
    const tokens = leftOut
      .filter((entry) => entry.reason === reason)
      .map(({ token }) => shortToken(token));
    const unnamed = tokens.length - TOKENS_NAMED;
    const names =
      tokens.slice(0, TOKENS_NAMED).join(', ') +
      (unnamed > 0 ? ` and ${formatCount(unnamed)} more` : '');
    return tokens.length > 0
      ? `Left out ${countOf(tokens.length, 'proposal')} ${why}: ${names}`
      : [];
  });
}
