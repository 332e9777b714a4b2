/** The two streams: results or data on stdout, and progress and diagnostics on stderr. */
import { fstatSync, statSync } from 'node:fs';
import { styleText } from 'node:util';
import { printable } from '../findings/text.js';

export type Style = 'red' | 'yellow' | 'green' | 'dim' | 'bold';

const ERASE_LINE = '\r\x1b[K';
let statusShown = false;
let stdoutHoldsData = false;

/** When stdout carries data such as JSON, the results for a person go to stderr instead. */
export function keepStdoutForData(kept: boolean): void {
  stdoutHoldsData = kept;
}

function resultStream(): NodeJS.WriteStream {
  return stdoutHoldsData ? process.stderr : process.stdout;
}

/** Whether the path is `-`, or another name for the pipe or file behind stdout. */
export function namesStdout(path: string | undefined): boolean {
  if (path === undefined) return false;
  if (['-', '/dev/stdout', '/dev/fd/1'].includes(path)) return true;
  try {
    const [named, own] = [statSync(path, { bigint: true }), fstatSync(1, { bigint: true })];
    return (
      !named.isCharacterDevice() &&
      named.ino !== 0n &&
      named.ino === own.ino &&
      named.dev === own.dev
    );
  } catch {
    return false;
  }
}

export interface Screen {
  columns: number;
  rows: number;
}

/** The size of the terminal that shows the results. Undefined if they go to a pipe or a file. */
export function screenSize(): Screen | undefined {
  const { isTTY, columns, rows } = resultStream();
  return isTTY && columns > 0 && rows > 0 ? { columns, rows } : undefined;
}

export function isInteractive(stream: NodeJS.WriteStream): boolean {
  return stream.isTTY && process.env.TERM !== 'dumb';
}

/** Escapes and colours a text. All printed text that may come from an archive must go through here. */
export function paint(text: string, style?: Style): string {
  const colours = isInteractive(resultStream()) && !process.env.NO_COLOR;
  const safe = escapeCiCommands(printable(text));
  return style && colours ? styleText(style, safe, { validateStream: false }) : safe;
}

/** CI runners obey a line that starts with `::`, and `##[` or `##vso[` anywhere in one. */
function escapeCiCommands(text: string): string {
  return text.replace(/^(\s*):(?=:)/, '$1\\u003a').replace(/#(?=#\w*\[)/g, '\\u0023');
}

/** Shows a line, such as a progress bar, that the next output replaces. */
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
  resultStream().write(lines.map((line) => `${line}\n`).join(''));
}

export function printData(data: string | Uint8Array): void {
  clearStatus();
  process.stdout.write(data);
}

export function printDiagnostic(line: string): void {
  clearStatus();
  process.stderr.write(`${escapeCiCommands(printable(line))}\n`);
}
