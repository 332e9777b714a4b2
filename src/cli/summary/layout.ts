/** Fits text to a terminal's width by breaking lines. Nothing is ever cut off. */
import { stripVTControlCharacters } from 'node:util';
import { printable } from '../../findings/text.js';
import { paint, type Style } from '../terminal.js';

/** A word with the spaces before it. A count stays with its noun, and a short command in one piece. */
const WORD = / *(?:\d[\d,]*(?<!,) (?=[a-z]))?(?:`[^`]{1,48}`|[^ ])+/g;

/**
 * Breaks a text between words, behind `lead` on its first line and `indent` on the others. A word
 * that is wider than a line stays whole, so that a hash or a path can be copied.
 */
export function wrap(
  text: string,
  width: number,
  lead = '',
  indent = ' '.repeat(lead.length),
): string[] {
  return fillLines(printable(text).match(WORD) ?? [], width, lead, indent);
}

/** A list behind a label, broken only between its items. */
export function wrapList(items: readonly string[], width: number, lead: string): string[] {
  const pieces = items.map(
    (item, i) => `${i > 0 ? ' ' : ''}${item}${i < items.length - 1 ? ',' : ''}`,
  );
  return items.length > 0 ? fillLines(pieces, width, lead, ' '.repeat(lead.length)) : [];
}

function fillLines(
  pieces: readonly string[],
  width: number,
  lead: string,
  indent: string,
): string[] {
  const lines: string[] = [];
  let line: string | undefined;
  for (const piece of pieces) {
    if (line === undefined) line = lead + piece;
    else if (line.length + piece.length <= width) line += piece;
    else {
      lines.push(line);
      line = indent + piece.trimStart();
    }
  }
  return [...lines, line ?? lead.trimEnd()];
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
