/** The Markdown that GitHub Actions shows on a run's page. What failed the run comes first. */
import type { FindingCode } from '../../findings/catalogue.js';
import { totalOf, type Finding } from '../../findings/finding.js';
import { formatCount, printable } from '../../findings/text.js';
import { checkLabel } from '../../findings/words/words.js';
import { headerStatements } from '../summary/header.js';
import {
  checksOf,
  describeAllUnchecked,
  describeFinding,
  findingTitle,
  groupByCode,
  isRoutineNote,
  nextStepFor,
  verdictText,
} from '../summary/words.js';
import { passes, type ExitDecision, type Results } from './exit-decision.js';
import { findingsByLevel } from './levels.js';

/** These two limits keep a summary below 1 MiB, past which GitHub drops it. */
const LISTED_FINDINGS = 100;
const LONGEST_TEXT = 1500;

const HEADINGS = {
  error: 'Why the run failed',
  warning: 'Warnings',
  notice: 'Accepted by the baseline',
  caveat: 'Limits of this result',
};

/** A paragraph, a list or a table. */
type Block = string[];

export function jobSummary(decision: ExitDecision, lacksCommitPin: boolean): string {
  const { results, leftOut } = decision;
  const facts = headerStatements(results, lacksCommitPin).map(
    ({ label, text }) => `- ${label && `${label}: `}${codeSpan(text)}`,
  );
  const blocks = [
    [`## politeia-archive: ${passes(decision) ? 'passed' : 'failed'}`],
    [verdictText(decision), ...leftOut],
    ...findingBlocks(decision),
    ...section('What was read', [facts.slice(0, LISTED_FINDINGS)]),
    ...section('Checks', [
      checkTable(results),
      describeAllUnchecked(results).map((text) => `- ${text}`),
    ]),
  ];
  return blocks.flatMap((lines) => (lines.length > 0 ? `${lines.join('\n')}\n\n` : [])).join('');
}

function section(heading: string, blocks: Block[]): Block[] {
  return blocks.some((lines) => lines.length > 0) ? [[`### ${heading}`], ...blocks] : [];
}

function findingBlocks(decision: ExitDecision): Block[] {
  const { results } = decision;
  const caveats = results.findings.filter((f) => f.severity === 'note' && !isRoutineNote(f));
  const kinds = [...findingsByLevel(decision), ['caveat', caveats] as const].map(
    ([kind, findings]) => ({ kind, groups: groupByCode(findings) }),
  );
  // Each code gets a share, so that a flood of one cannot push another out.
  const codes = kinds.flatMap(({ groups }) => groups).length;
  const listedPerCode = Math.max(1, Math.floor(LISTED_FINDINGS / codes));
  return kinds.flatMap(({ kind, groups }) =>
    section(
      HEADINGS[kind],
      groups.flatMap(([code, findings]) => {
        const nextStep = kind === 'notice' ? undefined : nextStepFor(code, results);
        return [
          ...groupBlocks(code, findings, listedPerCode),
          nextStep ? [`Next step: ${nextStep}`] : [],
        ];
      }),
    ),
  );
}

function groupBlocks(code: FindingCode, findings: Finding[], limit: number): Block[] {
  const listed = findings.filter(({ count }) => count === undefined).slice(0, limit);
  const rest = totalOf(findings) - listed.length;
  return [
    [`**${findingTitle(code)}** (${findings[0]?.severity} \`${code}\`)`],
    [
      ...listed.map((finding) => `- ${codeSpan(describeFinding(finding))}`),
      ...(rest > 0 ? [`- And ${formatCount(rest)} more; see \`--report\`.`] : []),
    ],
  ];
}

function checkTable(results: Results): Block {
  const rows = checksOf(results).map(([check, { verified, failed, unverifiable }]) => [
    `${checkLabel(check)} (\`${check}\`)`,
    ...[verified, failed, unverifiable].map(formatCount),
  ]);
  const head = [
    ['Check', 'Verified', 'Failed', 'Not checked'],
    ['---', '--:', '--:', '--:'],
  ];
  return rows.length > 0 ? [...head, ...rows].map((cells) => `| ${cells.join(' | ')} |`) : [];
}

/** In a code span, untrusted text cannot become a link, an image, a mention or markup. */
function codeSpan(text: string): string {
  const safe = printable(text).replace(/[`|]/g, (c) => `\\u00${c.charCodeAt(0).toString(16)}`);
  return `\` ${safe.length > LONGEST_TEXT ? `${safe.slice(0, LONGEST_TEXT)}…` : safe} \``;
}
