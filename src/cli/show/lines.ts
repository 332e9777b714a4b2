/** Lines that hold the archive's text. It is wrapped so that it never reaches the left margin. */
import { statementLine, type Statement } from '../../findings/statement.js';
import { wrap } from '../summary/layout.js';
import { paint, screenSize, type Style } from '../terminal.js';

/** Marks each line of a proposal's or a comment's text, so that none can pass for a line of ours. */
export const QUOTE_MARK = '│ ';

const MIN_ROOM = 10;
/** The scripts and emoji that take two columns, with a few narrow ones among them. */
const WIDE = /[\u1100-\u115f\u2300-\u23ff\u2600-\u2bff\u2e80-\u{10ffff}]/u;

/** A pipe has no width, and its lines stay whole for grep. */
export function outputWidth(): number {
  return screenSize()?.columns ?? Infinity;
}

/** Escapes and wraps a text. The first line starts with `lead`, and the others with `indent`. */
export function wrapHanging(
  text: string,
  width: number,
  lead: string,
  indent = ' '.repeat(lead.length),
): string[] {
  const room = Math.max(MIN_ROOM, width - lead.length);
  return wrap(paint(text.trimEnd()), room)
    .flatMap((line) => splitAtColumn(line, room))
    .map((line, i) => paint((i === 0 ? lead : indent) + line).trimEnd());
}

export function labelled({ label, text }: Statement, width: number, style?: Style): string[] {
  const lead = statementLine({ label: label || ' ', text: '' });
  return wrapHanging(text, width, lead).map((line) => paint(line, style));
}

export function quoted(text: string, width: number, indent = ''): string[] {
  const lead = indent + QUOTE_MARK;
  const lines = text.trimEnd().replaceAll('\t', '    ').split(/\r?\n/);
  return lines.flatMap((line) => wrapHanging(line, width, lead, lead));
}

/** Cuts what `wrap` left too wide: a long word, or characters that take two columns. */
function splitAtColumn(line: string, columns: number): string[] {
  if (2 * line.length <= columns) return [line];
  const pieces: string[] = [];
  let [piece, used] = ['', 0];
  for (const character of line) {
    const needed = WIDE.test(character) ? 2 : 1;
    if (used + needed > columns) {
      pieces.push(piece);
      [piece, used] = ['', 0];
    }
    piece += character;
    used += needed;
  }
  return [...pieces, piece];
}

/** An ISO time in UTC, to the minute. */
export function minuteOf(time: string): string {
  return time.slice(0, 16).replace('T', ' ');
}
