import { describe, expect, it } from 'vitest';
import { goJson } from '../../src/io/go-json.js';
import { parseJson, parseJsonValues } from '../../src/io/json.js';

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
