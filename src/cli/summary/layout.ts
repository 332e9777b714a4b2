/** Text in a terminal's width. */
import { stripVTControlCharacters } from 'node:util';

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
