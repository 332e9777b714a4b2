/** JSON as the old server's Go wrote it. Keys keep their order; `undefined` is omitempty. */

export type GoValue =
  | string
  | number
  | bigint
  | boolean
  | null
  | readonly GoValue[]
  | { readonly [key: string]: GoValue | undefined };

// Go had no short escapes for backspace and form feed at the time. An escaped backslash is matched
// too, so that the letter after it is not mistaken for one of them.
const DIFFERENT_IN_GO = /\\[\\bf]|[<>&\u2028\u2029]/g;
const SHORT_ESCAPES: Record<string, string> = {
  '\\\\': '\\\\',
  '\\b': '\\u0008',
  '\\f': '\\u000c',
};

function quote(text: string): string {
  return JSON.stringify(text).replace(
    DIFFERENT_IN_GO,
    (match) => SHORT_ESCAPES[match] ?? `\\u${match.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

export function goJson(value: GoValue): string {
  if (typeof value === 'string') return quote(value);
  if (value === null || typeof value !== 'object') return String(value);
  if (Array.isArray(value)) return `[${value.map(goJson).join(',')}]`;
  const fields = Object.entries(value).flatMap(([key, field]) =>
    field === undefined ? [] : [`${quote(key)}:${goJson(field)}`],
  );
  return `{${fields.join(',')}}`;
}
