/**
 * JSON byte for byte as Go's `encoding/json` writes it, which matters wherever JSON is hashed.
 * https://pkg.go.dev/encoding/json#Marshal
 */

const ESCAPED = /[<>&\u2028\u2029]|\\[\\bf]/g;
const ESCAPES: Record<string, string> = {
  '<': '\\u003c',
  '>': '\\u003e',
  '&': '\\u0026',
  '\u2028': '\\u2028',
  '\u2029': '\\u2029',
  // Go has had \b and \f only since 1.22, long after the last archive was written.
  '\\b': '\\u0008',
  '\\f': '\\u000c',
};
const ESCAPED_BY_GO = [...'<>&\u2028\u2029\b\f'];
const LONG_TEXT = 256;

/**
 * An object is a struct: its keys keep their order, and undefined ones are left out. A Map is a
 * Go map: its keys are sorted as text. A bigint is written exactly.
 */
export function goJson(value: unknown): string {
  if (typeof value === 'string') return goString(value);
  if (typeof value === 'bigint') return value.toString();
  if (typeof value !== 'object' || value === null) return JSON.stringify(value ?? null);
  if (Array.isArray(value)) return `[${value.map(goJson).join(',')}]`;
  const entries = value instanceof Map ? sortedEntries(value) : Object.entries(value);
  // Not `join`, which would copy a megabyte-long value once for each level that holds it.
  let fields = '';
  for (const [key, field] of entries) {
    if (field !== undefined) fields += `${fields === '' ? '' : ','}${goJson(key)}:${goJson(field)}`;
  }
  return `{${fields}}`;
}

function sortedEntries(map: Map<unknown, unknown>): [string, unknown][] {
  return [...map]
    .map(([key, value]): [string, unknown] => [String(key), value])
    .sort(([a], [b]) => Buffer.compare(Buffer.from(a), Buffer.from(b)));
}

function goString(text: string): string {
  const json = JSON.stringify(text);
  // On a long text, looking for each character is many times faster than the regular expression.
  const isPlain = text.length > LONG_TEXT && !ESCAPED_BY_GO.some((found) => text.includes(found));
  return isPlain ? json : json.replace(ESCAPED, (match) => ESCAPES[match] ?? match);
}
