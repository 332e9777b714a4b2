/** Text in a terminal's width. */
import { stripVTControlCharacters } from 'node:util';
import { printable } from '../../findings/text.js';

export function clip(text: string, width: number): string {
  const characters = [...text];
  return characters.length > width
    ? `${characters.slice(0, Math.max(0, width - 1)).join('')}…`
    : text;
}

/** A list behind a label, broken only between its items. */
export function flow(label: string, items: readonly string[], width: number): string[] {
  const lines: string[] = [];
  items.forEach((item, i) => {
    const piece = i < items.length - 1 ? `${item},` : item;
    const last = lines.at(-1);
    if (last !== undefined && last.length + piece.length < width)
      lines[lines.length - 1] += ` ${piece}`;
    else lines.push((i === 0 ? label : '').padEnd(label.length) + piece);
  });
  return lines;
}

export function rowsOf(lines: readonly string[], width: number): number {
  const rows = lines.map((line) => Math.ceil(stripVTControlCharacters(line).length / width) || 1);
  return rows.reduce((sum, count) => sum + count, 0);
}

/** A word with the spaces before it. A short command in backticks counts as one word. */
const WORD = / *(?:`[^`]{1,48}`|[^ ])+/g;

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
