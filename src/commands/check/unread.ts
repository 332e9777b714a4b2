/**
 * Finds each signature, receipt and payload of a file that no check took up. Readers pass over keys
 * that they do not know, so without this an altered entry could lie beside a sound one and pass.
 * Each check notes the texts that it took, and the whole file is then searched for any others.
 */
import { quote } from '../../findings/text.js';
import type { FileContext } from './file-context.js';

const SIGNED_KEY = /signature|receipt|payload/i;

/** What counts under any key: 64 or 65 bytes in hex or base64, or a signed key's value in a text. */
const SIGNED_PIECE = new RegExp(
  [
    '(?<![0-9a-f])(?:[0-9a-f]{128}|[0-9a-f]{130})(?![0-9a-f])',
    '(?<![a-z0-9+/])[a-z0-9+/]{86}[a-z0-9+/=]=',
    `(?<=(?:${SIGNED_KEY.source})\\w{0,20}\\\\*"\\s{0,9}:[\\s[]{0,9}(?:\\\\*"|\\[))[\\w+/=]+`,
  ].join('|'),
  'gi',
);

function piecesOf(text: string, isUnderSignedKey: boolean): string[] {
  const within = text.match(SIGNED_PIECE) ?? [];
  return isUnderSignedKey && text !== '' && within[0] !== text ? [text, ...within] : within;
}

export function holdsSignedPiece(text: string): boolean {
  return piecesOf(text, false).length > 0;
}

/** Notes texts that a check has read. Each call accounts for one copy of a text, and all inside it. */
export function noteRead(context: FileContext, ...texts: (string | undefined)[]): void {
  for (const text of texts) {
    for (const piece of piecesOf(text ?? '', true)) noteOpened(context, piece);
  }
}

/** Notes a stream that was parsed. The signatures within it must still be noted by their checks. */
export function noteOpened({ readTexts }: FileContext, payload: string): void {
  readTexts.set(payload, (readTexts.get(payload) ?? 0) + 1);
}

/** Call it once, after every check. `input` is the whole file, as JSON or as text. */
export function reportUnread({ ledger, place, readTexts }: FileContext, input: unknown): void {
  const search = (text: string, isUnderSignedKey: boolean, where: string, line?: number): void => {
    let fault: string | undefined;
    for (const piece of piecesOf(text, isUnderSignedKey)) {
      const left = readTexts.get(piece);
      if (left) readTexts.set(piece, left - 1);
      // Of two equal texts, this cannot tell which one the check took.
      else fault ??= left === 0 ? 'stands in the file more often than it was read' : 'was not read';
    }
    if (fault === undefined) return;
    const message = `${line ? 'the line' : quote(where)} holds a signature, receipt or payload that ${fault}`;
    ledger.report('bundle.unread', { ...place, line }, message);
  };
  const visit = (value: unknown, isUnderSignedKey: boolean, where: string): void => {
    if (typeof value === 'string') return search(value, isUnderSignedKey, where);
    if (typeof value === 'number' || typeof value === 'bigint') {
      if (isUnderSignedKey) search(String(value), true, where);
    } else if (typeof value === 'object' && value !== null) {
      for (const [key, inner] of Object.entries(value)) {
        const isSigned = Array.isArray(value) ? isUnderSignedKey : SIGNED_KEY.test(key);
        visit(inner, isSigned, where ? `${where}.${key}` : key);
      }
    }
  };
  if (typeof input !== 'string') visit(input, false, '');
  else input.split('\n').forEach((text, i) => search(text, false, '', i + 1));
}
