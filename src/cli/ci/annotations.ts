/** The lines of a log that GitHub Actions turns into annotations. */
import { isAbsolute, relative, sep } from 'node:path';
import { totalOf, type Finding } from '../../findings/finding.js';
import { countOf, printable } from '../../findings/text.js';
import { describeFinding, findingTitle, nextStepFor } from '../summary/words.js';
import type { FileLocator } from './finding-files.js';
import type { ExitDecision } from './exit-decision.js';
import { findingsByLevel, type Level } from './levels.js';

/** GitHub shows at most this many annotations of one level in a step. */
const ANNOTATIONS_PER_LEVEL = 10;
const GENERAL_TITLE = { title: 'politeia-archive' };

/** `workspace` is the folder that GitHub's paths are relative to. */
export function annotations(
  decision: ExitDecision,
  fileOf: FileLocator,
  workspace: string,
): string[] {
  const annotate = (level: Level, finding: Finding): string => {
    const { code } = finding;
    const isAccepted = level === 'notice';
    const title = `${isAccepted ? 'accepted: ' : ''}${findingTitle(code)} (${code})`;
    const nextStep = isAccepted ? undefined : nextStepFor(code, decision.results);
    const message = describeFinding(finding) + (nextStep ? `. Next step: ${nextStep}` : '');
    const place = placeIn(workspace, fileOf(finding), finding.line);
    return workflowCommand(level, { ...place, title }, message);
  };
  const ofFindings = findingsByLevel(decision).flatMap(([level, findings]) => {
    const fits = findings.length <= ANNOTATIONS_PER_LEVEL;
    const listed = fits ? findings : findings.slice(0, ANNOTATIONS_PER_LEVEL - 1);
    const lines = listed.map((finding) => annotate(level, finding));
    if (fits) return lines;
    const rest = countOf(totalOf(findings.slice(listed.length)), 'more finding');
    const message = `${level === 'notice' ? 'accepted: ' : ''}${rest}; see --report`;
    return [...lines, workflowCommand(level, GENERAL_TITLE, message)];
  });
  const ofOutput = decision.leftOut.map((line) => workflowCommand('error', GENERAL_TITLE, line));
  return [...ofFindings, ...ofOutput];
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
