/** Fits text to a terminal's width by breaking lines. Nothing is ever cut off. */
import { stripVTControlCharacters } from 'node:util';
import { printable } from '../../findings/text.js';
import { paint, type Style } from '../terminal.js';

/** A command of any length: in backticks, from "run:" to the end, or from "run" to the end of its clause. */
const COMMAND = /`(?:git|politeia-archive) [^`]+`|(?<=\brun: )git .+|(?<=\brun )git [^,;]+/;
const SHORT_CODE = /`[^`]{1,48}`/;
/** A word with the spaces before it. A count stays with its noun, and code in one piece. */
const WORD = new RegExp(
  String.raw` *(?:\d[\d,]*(?<!,) (?=[a-z]))?(?:${COMMAND.source}|${SHORT_CODE.source}|[^ ])+`,
  'g',
);
const COLUMN_GAP = '    ';

/**
 * Breaks a text between words, behind `lead` on its first line and `indent` on the others. A word
 * that is wider than a line stays whole, so that a hash, a path or a command can be copied.
 */
export function wrap(
  text: string,
  width: number,
  lead = '',
  indent = ' '.repeat(lead.length),
): string[] {
  const lines: string[] = [];
  let line: string | undefined;
  for (const word of printable(text).match(WORD) ?? []) {
    if (line === undefined) line = lead + word;
    else if (line.length + word.length <= width) line += word;
    else {
      lines.push(line);
      line = indent + word.trimStart();
    }
  }
  return [...lines, line ?? lead.trimEnd()];
}

/** Names with their values in as many columns as fit, to be read downwards. */
export function inColumns(pairs: readonly [string, string][], width: number): string[] {
  const cellWidth = Math.max(...pairs.map(([name, value]) => `${name} ${value}`.length));
  const columns = Math.max(1, Math.floor((width + 2) / (COLUMN_GAP.length + cellWidth)));
  const height = Math.ceil(pairs.length / columns);
  const cells = pairs.map(([name, value]) => name + value.padStart(cellWidth - name.length));
  return Array.from(
    { length: height },
    (_, row) => `  ${cells.filter((_, i) => i % height === row).join(COLUMN_GAP)}`,
  );
}

/** Call it after wrapping: `paint` also escapes a CI command at the start of each line. */
export function paintAll(lines: readonly string[], style?: Style): string[] {
  return lines.map((line) => paint(line, style));
}

/** How many rows of a terminal the lines take. */
export function rowsOf(lines: readonly string[], width: number): number {
  const rows = lines.map((line) => Math.ceil(stripVTControlCharacters(line).length / width) || 1);
  return rows.reduce((sum, count) => sum + count, 0);
}
