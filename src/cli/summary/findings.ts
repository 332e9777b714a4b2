/** Findings by code, the gravest last, where they stay on the screen. */
import type { Finding, Severity } from '../../findings/catalogue.js';
import { formatCount, printable, shortToken } from '../../findings/text.js';
import { paint } from '../terminal.js';
import { clip } from './layout.js';
import { describeFinding, placeOf, weightOf } from './words.js';

const LISTED = { error: 10, warning: 3 };
const COLOURS = { error: 'red', warning: 'yellow', note: 'dim' } as const;

interface Manner {
  verbose: boolean;
  width: number;
  prefix?: string;
}

export function findingLines(findings: readonly Finding[], manner: Manner): string[] {
  return (['note', 'warning', 'error'] as const).flatMap((severity) => {
    const ofSeverity = findings.filter((finding) => finding.severity === severity);
    return [...new Set(ofSeverity.map(({ code }) => code))].sort().flatMap((code) =>
      groupLines(
        ofSeverity.filter((finding) => finding.code === code),
        severity,
        manner,
      ),
    );
  });
}

function groupLines(
  group: Finding[],
  severity: Severity,
  { verbose, width, prefix = '' }: Manner,
): string[] {
  const [first] = group;
  if (!first) return [];
  const title = `${prefix}${severity} ${first.code} (${formatCount(weightOf(group))})`;
  const single = group.filter(({ count }) => count === undefined);
  if (severity === 'note' && !verbose) {
    const message = printable(first.message).replace(
      /\b[0-9a-f]{40,64}\b/g,
      (id) => `${shortToken(id)}…`,
    );
    const example = first.token ? `${shortToken(first.token)}: ${message}` : message;
    return [paint(clip(`${title} ${example}`, width), COLOURS.note)];
  }
  const listed = verbose || severity === 'note' ? single : single.slice(0, LISTED[severity]);
  const rest = weightOf(group) - listed.length;
  const where = listed.length < single.length ? '--verbose' : '--report';
  return [
    paint(title, COLOURS[severity]),
    ...listed.map((finding) => paint(`  ${verbose ? describeFinding(finding) : briefly(finding)}`)),
    ...(rest > 0 ? [paint(`  and ${formatCount(rest)} more; see ${where}`, 'dim')] : []),
  ];
}

function briefly(finding: Finding): string {
  const place = placeOf(finding).replace(/^[0-9a-f]{64}\b/, (token) => `${shortToken(token)}…`);
  return [place, finding.message].filter(Boolean).join(': ');
}
