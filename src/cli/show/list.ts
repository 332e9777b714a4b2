/** The list of proposals, for a person or as JSON. */
import type { ProposalList } from '../../commands/show/list.js';
import type { ListedProposal } from '../../commands/show/listing.js';
import { prettyJson } from '../../findings/report.js';
import { countOf, shortToken } from '../../findings/text.js';
import { wrap } from '../summary/layout.js';
import { paint, printData, printDiagnostic, printResults } from '../terminal.js';
import { wrapHanging, outputWidth } from './lines.js';

const LIST_VERSION = 1;
const LIST_KIND = 'politeia-archive list';

/** `unusedPins` names the pins that the user gave. The list is held against none of them. */
export function printList(list: ProposalList, unusedPins: readonly string[], json: boolean): void {
  const width = outputWidth();
  if (json) {
    printData(
      prettyJson({ formatVersion: LIST_VERSION, kind: LIST_KIND, verified: false, ...list }),
    );
  } else if (list.proposals.length > 0) {
    const [heading = '', ...rows] = tableLines(list.proposals, width);
    printResults([paint(heading, 'bold'), ...rows, '']);
  }
  const lines = caveatsOf(list, unusedPins).flatMap((sentence) => wrap(sentence, width));
  printResults(lines.map((line) => paint(line, 'yellow')));
}

export function printMatches(matches: readonly ListedProposal[]): void {
  const width = process.stderr.isTTY ? process.stderr.columns || Infinity : Infinity;
  for (const line of tableLines(matches, width)) printDiagnostic(line);
}

function caveatsOf(
  { proposals, unreadable, partial }: ProposalList,
  unusedPins: readonly string[],
): string[] {
  const flags = unusedPins.map((name) => `--${name}`).join(', ');
  return [
    proposals.length === 0 &&
      'No published proposal was found. Unpublished records, invoices and DCCs are never listed.',
    proposals.length > 0 &&
      `${countOf(proposals.length, 'proposal')}. Nothing was verified; name one to verify it and see its story.`,
    unreadable > 0 &&
      `${countOf(unreadable, 'folder is', 'folders are')} unreadable and not listed; verify says why.`,
    partial && 'This input holds only a part of the archive.',
    flags !== '' && `The list was not held against ${flags}.`,
  ].filter((sentence) => sentence !== false);
}

function tableLines(proposals: readonly ListedProposal[], width: number): string[] {
  const digits = digitsToTellApart(proposals.map(({ token }) => token));
  const statusWidth = Math.max(...proposals.map(({ status }) => status.length));
  const row = (token: string, date: string, status: string, name: string): string[] => {
    const cells = [token.padEnd(digits), date.padEnd(10), status.padEnd(statusWidth), ''];
    return wrapHanging(name, width, cells.join('  '));
  };
  return [
    ...row('Token', 'Published', 'Status', 'Name'),
    ...proposals.flatMap(({ token, published_at: time, status, name }) =>
      row(token.slice(0, digits), time?.slice(0, 10) ?? '-', status, name),
    ),
  ];
}

function digitsToTellApart(tokens: readonly string[]): number {
  let digits = shortToken(tokens[0] ?? '').length;
  while (new Set(tokens.map((token) => token.slice(0, digits))).size < tokens.length) digits++;
  return digits;
}
