/** Changes one value in a file's text, leaving it well-formed. */

const JSON_VALUE = /"(?:[^"\\]|\\.)*"(?!:)|"(?:[^"\\]|\\.)*":|-?\d+|true|false|null/g;

export interface Mutation {
  text: string;
  /** The key before the value, to say which field it was. */
  key: string;
}

/** `pick` and `within` are any non-negative integers: which value, and where in it. */
export function mutateValue(text: string, pick: number, within: number): Mutation {
  const values: { index: number; value: string; key: string }[] = [];
  let key = '';
  for (const { 0: value, index } of text.matchAll(JSON_VALUE)) {
    if (value.endsWith(':')) key = value.slice(1, -2);
    else values.push({ index, value, key });
  }
  // Each key is as likely as any other, so that long lists do not crowd out single fields.
  const groupOf = (name: string) => (name.length > 20 ? 'long key' : name);
  const groups = [...new Set(values.map((found) => groupOf(found.key)))];
  const group = values.filter((found) => groupOf(found.key) === groups[pick % groups.length]);
  const chosen = group[Math.floor(pick / groups.length) % group.length] ?? {
    index: 0,
    value: text,
    key: '',
  };
  const changed = otherValue(chosen.value, within);
  return {
    text: text.slice(0, chosen.index) + changed + text.slice(chosen.index + chosen.value.length),
    key: chosen.key,
  };
}

function otherValue(value: string, within: number): string {
  const fixed = { true: 'false', false: 'true', null: '"x"', '""': '"x"' }[value];
  if (fixed) return fixed;
  if (/^-?\d+$/.test(value)) return String(BigInt(value) + 1n);
  const places = [...value.matchAll(/\\u....|\\.|[0-9A-Za-z]/g)].filter(
    ([found]) => found.length === 1,
  );
  const { 0: old, index } = places[within % places.length] ?? { 0: '', index: 1 };
  return value.slice(0, index) + (old === 'a' ? 'b' : 'a') + value.slice(index + old.length);
}
