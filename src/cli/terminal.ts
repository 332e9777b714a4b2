/** The two streams: results on stdout, and progress and diagnostics on stderr. */
import { styleText } from 'node:util';
import { printable } from '../findings/text.js';

type Style = 'red' | 'yellow' | 'green' | 'dim' | 'bold';

const ERASE_LINE = '\r\x1b[K';
let statusShown = false;

export function isInteractive(stream: NodeJS.WriteStream): boolean {
  return stream.isTTY && process.env.TERM !== 'dumb';
}

/** Makes the text safe first: every printed piece that may come from an archive goes through here. */
export function paint(text: string, style?: Style): string {
  const colours = isInteractive(process.stdout) && !process.env.NO_COLOR;
  const safe = inert(printable(text));
  return style && colours ? styleText(style, safe, { validateStream: false }) : safe;
}

/** CI runners obey a line that starts with `::`, and `##[` or `##vso[` anywhere in one. */
function inert(text: string): string {
  return text.replace(/^(\s*):(?=:)/, '$1\\u003a').replace(/#(?=#\w*\[)/g, '\\u0023');
}

/** A line on a terminal that the next output replaces. */
export function showStatus(text: string): void {
  process.stderr.write(ERASE_LINE + text.slice(0, (process.stderr.columns || 80) - 1));
  statusShown = true;
}

function clearStatus(): void {
  if (statusShown) process.stderr.write(ERASE_LINE);
  statusShown = false;
}

/** Takes lines that went through `paint`, or were escaped for a CI runner. */
export function printResults(lines: readonly string[]): void {
  clearStatus();
  process.stdout.write(lines.map((line) => `${line}\n`).join(''));
}

export function printDiagnostic(line: string): void {
  clearStatus();
  process.stderr.write(`${inert(printable(line))}\n`);
}
