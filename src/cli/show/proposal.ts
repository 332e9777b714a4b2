/** Prints one proposal, then what is wrong with it and what was not checked, and sets the exit code. */
import type { ShowResult } from '../../commands/show/show.js';
import type { CheckCounts, CheckName, Reason } from '../../findings/checks.js';
import type { Report } from '../../findings/report.js';
import { formatCount, shortToken } from '../../findings/text.js';
import { checkLabel, reasonWords } from '../../findings/words/words.js';
import { documentText } from '../../tables/document-text.js';
import { comparedVersionsOf } from '../../tables/proposal-tables.js';
import { decideExit, passes } from '../ci/exit-decision.js';
import { EXIT } from '../exit.js';
import { findingLines } from '../summary/findings.js';
import { wrap } from '../summary/layout.js';
import { trustAdvice, verdictText } from '../summary/words.js';
import { paint, printData, printResults, type Style } from '../terminal.js';
import { outputWidth } from './lines.js';
import { storySections, type Additions, type Story } from './story.js';

interface Flags extends Additions {
  json?: boolean | undefined;
  strict?: boolean | undefined;
  verbose?: boolean | undefined;
}

const WHY_NOT_SHOWN = {
  errors: 'because it has errors; --allow-errors shows it, marked',
  collision: "because another proposal's token starts with the same 16 digits",
  unavailable: 'because this copy lacks its files',
};

export function printProposal(showing: ShowResult, flags: Flags): void {
  const { json, strict = false, verbose = false } = flags;
  const { report } = showing;
  const width = outputWidth();
  const refusal = refusalOf(showing);
  const decision = decideExit(report, new Set(), refusal ? [refusal] : [], strict);
  const sentence = (text: string, style: Style): string[] =>
    wrap(text, width).map((line) => paint(line, style));

  const proposal = showing.state === 'shown' ? showing.proposal : undefined;
  if (proposal && json) for (const piece of documentText(proposal)) printData(piece);
  const findings = report.findings.filter(
    // Under a wrong network or key, the other findings follow from that one mistake.
    ({ severity }) => verbose || (severity !== 'note' && showing.state !== 'wrongTrust'),
  );
  const sections = [
    ...(showing.state === 'shown' && !json ? storySections(storyOf(showing), flags, width) : []),
    proposal ? uncheckedLines(report, width) : [],
    findingLines(findings, { verbose, width }),
  ];
  printResults([
    ...sections.flatMap((lines) => (lines.length > 0 ? [...lines, ''] : [])),
    ...sentence(verdictText(decision), passes(decision) ? 'green' : 'red'),
    ...(refusal ? sentence(refusal, 'bold') : []),
  ]);
  process.exitCode ??= passes(decision) ? EXIT.ok : EXIT.errors;
}

function storyOf({ proposal, family }: ShowResult & { state: 'shown' }): Story {
  return { proposal: proposal.document, versions: comparedVersionsOf(proposal), family };
}

function refusalOf(showing: ShowResult): string | undefined {
  if (showing.state === 'leftOut')
    return `Proposal ${shortToken(showing.token)} is not shown, ${WHY_NOT_SHOWN[showing.reason]}.`;
  const advice = trustAdvice(showing.report.findings);
  return advice && `Nothing is shown. ${advice}`;
}

/** Lists what was not checked, grouped by the step that would let it be checked. */
function uncheckedLines({ checks }: Report, width: number): string[] {
  const byCure = new Map<string, string[]>();
  for (const [check, { reasons = {} }] of Object.entries<CheckCounts>(checks)) {
    for (const [reason, count] of Object.entries(reasons)) {
      const { why, cure = '' } = reasonWords(reason as Reason, check as CheckName);
      const entry = `${checkLabel(check)}: ${formatCount(count)}. ${why}`;
      byCure.set(cure, [...(byCure.get(cure) ?? []), entry]);
    }
  }
  const lines = [...byCure].flatMap(([cure, entries]) => [
    ...entries.flatMap((entry) => wrap(entry, width, '  ', '    ')).map((line) => paint(line)),
    ...(cure ? wrap(cure, width, '    ').map((line) => paint(line, 'dim')) : []),
  ]);
  return lines.length > 0 ? [paint('Not checked', 'bold'), ...lines] : [];
}
