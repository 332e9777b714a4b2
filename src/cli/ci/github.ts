/** Annotations and the job summary, for a run in GitHub Actions. */
import { isAbsolute, join, relative, sep } from 'node:path';
import type { Finding } from '../../findings/catalogue.js';
import type { CheckCounts } from '../../findings/checks.js';
import { countOf, formatCount, printable } from '../../findings/text.js';
import { describeFinding, uncheckedByReason, verdictText, weightOf } from '../summary/words.js';
import { passes, type Judgement } from './judgement.js';

type Level = 'error' | 'warning' | 'notice';

/** GitHub shows no more of one level in a step. */
const ANNOTATIONS_PER_LEVEL = 10;
/** With these, a summary stays far below the 1 MiB past which GitHub drops it. */
const SUMMARY_ROWS = 100;
const CELL_LENGTH = 500;

function levelOf(finding: Finding, { failing, accepted }: Judgement): Level {
  return failing.has(finding) ? 'error' : accepted.has(finding) ? 'notice' : 'warning';
}

/** Those that fail the run first, and the accepted ones last. */
function byLevel(judgement: Judgement): [Level, Finding[]][] {
  const shown = judgement.results.findings.filter(({ severity }) => severity !== 'note');
  return (['error', 'warning', 'notice'] as const).map((level) => [
    level,
    shown.filter((finding) => levelOf(finding, judgement) === level),
  ]);
}

function command(level: Level, properties: Record<string, string>, message: string): string {
  const escape = (text: string, special: RegExp): string =>
    printable(text).replace(special, (character) => encodeURIComponent(character));
  const pairs = Object.entries(properties).map(([key, text]) => `${key}=${escape(text, /[%:,]/g)}`);
  return `::${level} ${pairs.join(',')}::${escape(message, /%/g)}`;
}

/** `root` is the archive's folder, and `workspace` the checkout that GitHub counts paths from. */
export function annotations(
  judgement: Judgement,
  root: string | undefined,
  workspace: string,
): string[] {
  const where = ({ path, line }: Finding): Record<string, string> => {
    const file = root && path && relative(workspace, join(root, path));
    if (!file || file.startsWith(`..${sep}`) || isAbsolute(file)) return {};
    return { file: file.split(sep).join('/'), ...(line !== undefined && { line: String(line) }) };
  };
  const title = 'politeia-archive';
  const ofFindings = byLevel(judgement).flatMap(([level, findings]) => {
    const fits = findings.length <= ANNOTATIONS_PER_LEVEL;
    const listed = fits ? findings : findings.slice(0, ANNOTATIONS_PER_LEVEL - 1);
    const prefix = level === 'notice' ? 'accepted: ' : '';
    const lines = listed.map((finding) =>
      command(level, { ...where(finding), title: prefix + finding.code }, describeFinding(finding)),
    );
    const rest = countOf(weightOf(findings.slice(listed.length)), 'more finding');
    return fits ? lines : [...lines, command(level, { title }, `${prefix}${rest}; see --report`)];
  });
  return [...ofFindings, ...judgement.leftOut.map((line) => command('error', { title }, line))];
}

/** In a code span, a stranger's text is no link, image, mention or markup. */
function literal(text: string): string {
  const safe = printable(text).replace(/[`|]/g, (c) => `\\u00${c.charCodeAt(0).toString(16)}`);
  return `\` ${safe.length > CELL_LENGTH ? `${safe.slice(0, CELL_LENGTH)}…` : safe} \``;
}

function table(heading: string[], rows: string[][]): string[] {
  if (rows.length === 0) return [];
  return [heading, heading.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`);
}

/** Markdown. */
export function jobSummary(judgement: Judgement): string {
  const { results, accepted, leftOut } = judgement;
  const { source } = results;
  const findings = byLevel(judgement).flatMap(([, found]) => found);
  const rest = weightOf(findings.slice(SUMMARY_ROWS));
  const checks = Object.entries<CheckCounts>(results.checks).map(([name, n]) => [
    name,
    ...[n.verified, n.failed, n.unverifiable].map(formatCount),
  ]);
  const rows = findings
    .slice(0, SUMMARY_ROWS)
    .map((finding) => [
      accepted.has(finding) ? `accepted ${finding.severity}` : finding.severity,
      finding.code,
      literal(describeFinding(finding)),
    ]);
  const sections = [
    [`## politeia-archive: ${passes(judgement) ? 'passed' : 'failed'}`],
    [verdictText(judgement), ...leftOut],
    source ? [literal(`${source.network}, ${source.commit ?? 'no git history'}`)] : [],
    table(['Check', 'Verified', 'Failed', 'Not checked'], checks),
    uncheckedByReason(results).map(({ checks, why }) => `- Not checked: ${checks}: ${why}`),
    table(['Severity', 'Code', 'Finding'], rows),
    rest > 0 ? [`And ${formatCount(rest)} more; see \`--report\`.`] : [],
  ];
  return sections.flatMap((lines) => (lines.length > 0 ? `${lines.join('\n')}\n\n` : [])).join('');
}
