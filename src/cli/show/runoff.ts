/** An RFP's submissions and the result of their runoff, with the RFP and with each of them. */
import type { Family } from '../../commands/show/family.js';
import { statement } from '../../findings/statement.js';
import { formatCount, quote, shortToken } from '../../findings/text.js';
import { netVotesOf, reasonForLosing } from '../../tables/runoff.js';
import type { Row } from '../../tables/tables.js';
import { stateOf } from '../../tables/unfinished.js';
import { paint } from '../terminal.js';
import { wrapHanging, labelled } from './lines.js';

const HEADINGS = ['Token', 'Yes', 'No', 'Net', 'Outcome'];
const OUTCOME = HEADINGS.indexOf('Outcome');

export function runoffLines(family: Family, width: number): string[] {
  const { winner, result } = family.runoff;
  const subject = winner ? `${quote(winner.name)} (${shortToken(winner.token)}) ` : '';
  const caveats = [
    ...family.leftOut.map((token) => `The submission ${shortToken(token)} is left out.`),
    ...(family.mayLackSubmissions
      ? ['This copy is partial or damaged, so submissions may be missing.']
      : []),
  ];
  return [
    ...labelled(statement('Runoff', subject + result), width),
    ...caveats.flatMap((text) => labelled(statement('', text), width, 'yellow')),
    ...(family.runoff.submissions.length > 0 ? ['', ...tableLines(family, width)] : []),
  ];
}

/** A remark is indented to the outcome's column, so that no proposal's name can pass for one. */
function tableLines({ runoff }: Family, width: number): string[] {
  const cellsOf = (row: Row<'proposals'>): string[] => [
    shortToken(row.token),
    ...[row.yes, row.no, netVotesOf(row)].map((count) =>
      count === null ? '-' : formatCount(count),
    ),
    stateOf(row),
  ];
  const table = [HEADINGS, ...runoff.submissions.map(cellsOf)];
  const leadOf = (cells: readonly string[]): string => {
    const padded = cells.map((cell, i) => {
      const room = Math.max(...table.map((each) => each[i]?.length ?? 0));
      return i === 0 || i === OUTCOME ? cell.padEnd(room) : cell.padStart(room);
    });
    return `${padded.join('  ')}  `;
  };
  const underOutcome = leadOf(new Array<string>(OUTCOME).fill(''));
  return [
    paint(`${leadOf(HEADINGS)}Submission`, 'bold'),
    ...runoff.submissions.flatMap((row) => {
      const remarks = [reasonForLosing(row, runoff), row.has_errors && 'has errors'];
      const remark = remarks.filter(Boolean).join('; ');
      return [
        ...wrapHanging(row.name, width, leadOf(cellsOf(row))),
        ...(remark ? wrapHanging(`(${remark})`, width, underOutcome) : []).map((line) =>
          paint(line, 'dim'),
        ),
      ];
    }),
  ];
}
