import { describe, expect, it } from 'vitest';
import { goJson } from '../../src/io/go-json.js';
import { parseJson, parseJsonValues } from '../../src/io/json.js';
import { sniffMime } from '../../src/tstore/mime.js';

describe("Go's JSON", () => {
  it('escapes as Go did when the archives were written', () => {
    expect(goJson('<a&b>\u2028\u2029\b\f\n\t\x7f"\\b/é🗳')).toBe(
      String.raw`"\u003ca\u0026b\u003e\u2028\u2029\u0008\u000c\n\t` +
        '\x7f' +
        String.raw`\"\\b/` +
        'é🗳"',
    );
  });

  it.each([...'<>&\u2028\u2029\b\f"é', '\\b'])(
    'escapes %j in a long text as in a short one',
    (text) => {
      const padding = 'x'.repeat(1000);
      expect(goJson(padding + text)).toBe(`"${padding}${goJson(text).slice(1)}`);
    },
  );

  it("keeps a struct's order, sorts a map as text, and writes a uint64 exactly", () => {
    const map = new Map([
      [2, ['<']],
      [13, []],
    ]);
    expect(goJson({ b: 2n ** 64n - 1n, skipped: undefined, a: map, none: null })).toBe(
      '{"b":18446744073709551615,"a":{"13":[],"2":["\\u003c"]},"none":null}',
    );
  });

  it('is read back exactly, values back to back included', () => {
    expect(parseJsonValues('{"a":18446744073709551615}{"b":"}{"}[9007199254740991]')).toEqual([
      { a: 2n ** 64n - 1n },
      { b: '}{' },
      [2 ** 53 - 1],
    ]);
    expect(parseJson('"\\ud83d\\uddf3"')).toBe('🗳');
  });
});

describe('MIME sniffing', () => {
  it.each([
    ['', 'text/plain; charset=utf-8'],
    ['A plan\n<script>', 'text/plain; charset=utf-8'],
    ['\n <h1>A plan</h1>', 'text/html; charset=utf-8'],
    ['<h2>A plan</h2>', 'text/plain; charset=utf-8'],
    ['<?xml version="1.0"?><svg/>', 'text/xml; charset=utf-8'],
    ['<svg></svg>', 'text/plain; charset=utf-8'],
    ['BMW sponsorship', 'image/bmp'],
    ['\x89PNG\r\n\x1a\n\0', 'image/png'],
    ['\xff\xd8\xff\xe0', 'image/jpeg'],
    ['\0\0\0\x14ftypisom\0\0\0\0mp41', 'video/mp4'],
    ['text\0', 'application/octet-stream'],
    [`${'a'.repeat(512)}\0`, 'text/plain; charset=utf-8'],
  ])('takes %j as Go does', (content, mime) => {
    expect(sniffMime(Buffer.from(content, 'latin1'))).toBe(mime);
  });
});
