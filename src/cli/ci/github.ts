/**
 * What a run under GitHub Actions adds: annotations in the log, and a job summary.
 * https://github.com/actions/toolkit/blob/b631876b/docs/commands.md
 */
import { appendFile } from 'node:fs/promises';
import { isAbsolute, relative, sep } from 'node:path';
import { causeOf } from '../../findings/errors.js';
import { totalOf, type Finding } from '../../findings/finding.js';
import { countOf, printable } from '../../findings/text.js';
import { realPath } from '../../io/output/paths.js';
import { isUnpinned } from '../options.js';
import { describeFinding, findingTitle, nextStepFor } from '../summary/words.js';
import { printDiagnostic, printResults } from '../terminal.js';
import { refuseProtected, type RunArguments } from './destinations.js';
import type { ExitDecision } from './exit-decision.js';
import { fileLocator, type FileLocator } from './finding-files.js';
import { jobSummary } from './job-summary.js';
import { findingsByLevel, type Level } from './levels.js';

export async function tellGitHub(args: RunArguments, decision: ExitDecision): Promise<void> {
  const { GITHUB_WORKSPACE: workspace, GITHUB_STEP_SUMMARY: summary } = process.env;
  printResults(annotations(decision, fileLocator(args), realPath(workspace ?? '')));
  if (!summary) return;
  try {
    refuseProtected(args, summary);
    await appendFile(summary, jobSummary(decision, isUnpinned(args)));
  } catch (error) {
    // No flag asked for the job summary, so a failure to write it changes no result.
    printDiagnostic(`note: no job summary was written: ${causeOf(error)}`);
  }
}

/** GitHub shows at most this many annotations of one level in a step. */
const ANNOTATIONS_PER_LEVEL = 10;
const GENERAL_TITLE = { title: 'politeia-archive' };

/** `workspace` is the folder that GitHub's paths are relative to. */
function annotations(decision: ExitDecision, fileOf: FileLocator, workspace: string): string[] {
  const annotate = (level: Level, finding: Finding): string => {
    const { code } = finding;
    const isAccepted = level === 'notice';
    const title = `${isAccepted ? 'accepted: ' : ''}${findingTitle(code)} (${code})`;
    const nextStep = isAccepted ? undefined : nextStepFor(code, decision.results);
    const message = describeFinding(finding) + (nextStep ? `. Next step: ${nextStep}` : '');
    const place = placeIn(workspace, fileOf(finding), finding.line);
    return workflowCommand(level, { ...place, title }, message);
  };
  return findingsByLevel(decision).flatMap(([level, findings]) => {
    const leftOut = level === 'error' ? decision.leftOut : [];
    const room = ANNOTATIONS_PER_LEVEL - leftOut.length;
    const listed = findings.length <= room ? findings : findings.slice(0, room - 1);
    const rest = totalOf(findings.slice(listed.length));
    const more = `${level === 'notice' ? 'accepted: ' : ''}${countOf(rest, 'more finding')}; see --report`;
    const general = [...(rest > 0 ? [more] : []), ...leftOut];
    return [
      ...listed.map((finding) => annotate(level, finding)),
      ...general.map((message) => workflowCommand(level, GENERAL_TITLE, message)),
    ];
  });
}

/** GitHub can point only at a file inside the workspace. */
function placeIn(
  workspace: string,
  path: string | undefined,
  line: number | undefined,
): Record<string, string> {
  const file = path && relative(workspace, path);
  if (!file || file.startsWith(`..${sep}`) || isAbsolute(file)) return {};
  return { file: file.split(sep).join('/'), ...(line !== undefined && { line: String(line) }) };
}

function workflowCommand(
  level: Level,
  properties: Record<string, string>,
  message: string,
): string {
  const escape = (text: string, special: RegExp): string =>
    printable(text).replace(special, (character) => encodeURIComponent(character));
  const pairs = Object.entries(properties).map(([key, text]) => `${key}=${escape(text, /[%:,]/g)}`);
  return `::${level} ${pairs.join(',')}::${escape(message, /%/g)}`;
}
