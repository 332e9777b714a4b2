/** Files that users give as options, which Windows tools often save in UTF-16. */
import { readFileSync, statSync } from 'node:fs';
import { attempt, causeOf, FormatError, RunError } from '../findings/errors.js';
import { LIMITS } from '../findings/limits.js';
import { tooLarge } from './source.js';

function encodingOf([first, second]: Uint8Array): string {
  // Without a byte-order mark, the zero half of a first ASCII character gives UTF-16 away.
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'utf-16be';
  return 'utf-8';
}

/** The text with no byte-order mark and with LF line ends. */
function decodeUserText(bytes: Uint8Array): string {
  let text: string;
  try {
    text = new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
  } catch {
    throw new FormatError('it is neither UTF-8 nor UTF-16; save it as UTF-8');
  }
  return text.replace(/\r+\n|\r/g, '\n');
}

/** Reads and parses a user's file. Any fault stops the run, and names the file, line and cause. */
export function readUserFile<T>(
  path: string,
  what: string,
  parse: (text: string) => T,
  maxBytes: number = LIMITS.fileBytes,
): T {
  let bytes: Buffer;
  try {
    const { size } = statSync(path);
    if (size > maxBytes) throw tooLarge(size, maxBytes);
    bytes = readFileSync(path);
  } catch (error) {
    throw new RunError('input', `cannot read ${what} ${path}: ${causeOf(error)}`, { cause: error });
  }
  const parsed = attempt(() => parse(decodeUserText(bytes)));
  if (!(parsed instanceof FormatError)) return parsed;
  const line = parsed.line === undefined ? '' : `:${parsed.line}`;
  throw new RunError('input', `cannot use ${what} ${path}${line}: ${parsed.message}`);
}

/** A password is never taken from the command line, where other users of the machine could see it. */
export function readPassword(path: string): string {
  return readUserFile(path, 'the password file', (text) => {
    const [password, more] = text.split('\n').filter((line) => line.trim() !== '');
    if (password !== undefined && more === undefined) return password.trim();
    throw new FormatError('it must hold the password alone, on one line');
  });
}
