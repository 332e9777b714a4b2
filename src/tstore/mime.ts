/**
 * MIME types as Go's `http.DetectContentType` gives them, which is a fixed subset of
 * https://mimesniff.spec.whatwg.org. It knows no SVG: one is XML or plain text.
 */
import { asBuffer } from '../crypto/bytes.js';

const SNIFFED_BYTES = 512;
const TEXT = 'text/plain; charset=utf-8';

/* eslint-disable no-control-regex -- the patterns are file signatures, matched on Latin-1 */
const BEFORE_MP4: [RegExp, string][] = [
  [
    /^[\t\n\f\r ]*<(?:!DOCTYPE HTML|HTML|HEAD|SCRIPT|IFRAME|H1|DIV|FONT|TABLE|A|STYLE|TITLE|B|BODY|BR|P|!--)[ >]/i,
    'text/html; charset=utf-8',
  ],
  [/^[\t\n\f\r ]*<\?xml/, 'text/xml; charset=utf-8'],
  [/^%PDF-/, 'application/pdf'],
  [/^%!PS-Adobe-/, 'application/postscript'],
  [/^\xfe\xff../s, 'text/plain; charset=utf-16be'],
  [/^\xff\xfe../s, 'text/plain; charset=utf-16le'],
  [/^\xef\xbb\xbf./s, TEXT],
  [/^\0\0[\x01\x02]\0/, 'image/x-icon'],
  [/^BM/, 'image/bmp'],
  [/^GIF8[79]a/, 'image/gif'],
  [/^RIFF.{4}WEBPVP/s, 'image/webp'],
  [/^\x89PNG\r\n\x1a\n/, 'image/png'],
  [/^\xff\xd8\xff/, 'image/jpeg'],
  [/^FORM.{4}AIFF/s, 'audio/aiff'],
  [/^ID3/, 'audio/mpeg'],
  [/^OggS\0/, 'application/ogg'],
  [/^MThd\0\0\0\x06/, 'audio/midi'],
  [/^RIFF.{4}AVI /s, 'video/avi'],
  [/^RIFF.{4}WAVE/s, 'audio/wave'],
];
const AFTER_MP4: [RegExp, string][] = [
  [/^\x1a\x45\xdf\xa3/, 'video/webm'],
  [/^.{34}LP/s, 'application/vnd.ms-fontobject'],
  [/^\0\x01\0\0/, 'font/ttf'],
  [/^OTTO/, 'font/otf'],
  [/^ttcf/, 'font/collection'],
  [/^wOFF/, 'font/woff'],
  [/^wOF2/, 'font/woff2'],
  [/^\x1f\x8b\x08/, 'application/x-gzip'],
  [/^PK\x03\x04/, 'application/zip'],
  [/^Rar!\x1a\x07\x01?\0/, 'application/x-rar-compressed'],
  [/^\0asm/, 'application/wasm'],
  [/[\0-\x08\x0b\x0e-\x1a\x1c-\x1f]/, 'application/octet-stream'],
];
/* eslint-enable no-control-regex */

export function sniffMime(content: Uint8Array): string {
  const head = asBuffer(content).subarray(0, SNIFFED_BYTES);
  const text = head.toString('latin1');
  const match = (table: [RegExp, string][]): string | undefined =>
    table.find(([signature]) => signature.test(text))?.[1];
  return match(BEFORE_MP4) ?? (isMp4(head, text) ? 'video/mp4' : (match(AFTER_MP4) ?? TEXT));
}

function isMp4(head: Buffer, text: string): boolean {
  if (head.length < 12 || !text.startsWith('ftyp', 4)) return false;
  const boxSize = head.readUInt32BE();
  if (boxSize > head.length || boxSize % 4 !== 0) return false;
  // An MP4 box lists a format name at every fourth byte, except for the version number at byte 12.
  for (let at = 8; at < boxSize; at += 4) if (at !== 12 && text.startsWith('mp4', at)) return true;
  return false;
}
