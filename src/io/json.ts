/**
 * A strict JSON reader. `JSON.parse` will not do for signed data: it rounds uint64 values, keeps
 * the last of two equal keys, passes lone surrogates, and cannot read values that stand back to back.
 */
import { isUtf8 } from 'node:buffer';
import { asBuffer } from '../crypto/bytes.js';
import { FormatError } from '../findings/errors.js';
import { LIMITS } from '../findings/limits.js';
import { quote } from '../findings/text.js';

/** An integer too large for a double is a bigint. A fraction is NaN: no signed field holds one. */
export type Json = null | boolean | number | bigint | string | Json[] | { [key: string]: Json };

const NUMBER = /-?(?:0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?/y;
// eslint-disable-next-line no-control-regex -- JSON forbids these inside a string
const STRING_STOP = /["\\\x00-\x1f]/g;
const LONE_SURROGATE = /\p{Cs}/u;
const MAX_DIGITS = 40;
const WORDS = [true, false, null];

export function decodeUtf8(bytes: Uint8Array): string {
  if (!isUtf8(bytes)) throw new FormatError('it is not valid UTF-8');
  return asBuffer(bytes).toString();
}

/** Every top-level value, in order. */
export function parseJsonValues(text: string, maxValues: number = LIMITS.jsonValues): Json[] {
  return new Reader(text, maxValues).all();
}

export function parseJson(text: string, maxValues?: number): Json {
  const values = parseJsonValues(text, maxValues);
  if (values.length !== 1) throw new FormatError(`expected one JSON value, found ${values.length}`);
  return values[0] as Json;
}

/** Copies a string that will be kept for long. V8 keeps a slice's whole source text in memory. */
export function copyString(text: string): string {
  return Buffer.from(text).toString();
}

class Reader {
  private at: number;
  private count = 0;

  constructor(
    private readonly text: string,
    private readonly maxValues: number,
  ) {
    this.at = text.startsWith('\ufeff') ? 1 : 0;
  }

  all(): Json[] {
    const values: Json[] = [];
    while (this.peek() !== undefined) values.push(this.value(1));
    return values;
  }

  private value(depth: number): Json {
    if (depth > LIMITS.jsonDepth)
      this.fail(`it nests deeper than the limit of ${LIMITS.jsonDepth}`);
    if (++this.count > this.maxValues) this.fail(`it passes the limit of ${this.maxValues} values`);
    const first = this.peek();
    if (first === '"') return this.string();
    if (first === '{') return this.object(depth);
    if (first === '[') return this.array(depth);
    if (first === '-' || (first !== undefined && first >= '0' && first <= '9'))
      return this.number();
    const word = WORDS.find((candidate) => this.text.startsWith(String(candidate), this.at));
    if (word === undefined) this.unexpected('a value');
    this.at += String(word).length;
    return word;
  }

  private object(depth: number): Json {
    // No prototype, so that "__proto__" is a key like any other.
    const object = Object.create(null) as Record<string, Json>;
    this.at++;
    if (this.take('}')) return object;
    do {
      if (this.peek() !== '"') this.unexpected('a key');
      const key = this.string();
      if (key in object) this.fail(`the key ${quote(key)} appears twice`);
      if (!this.take(':')) this.unexpected('":"');
      object[key] = this.value(depth + 1);
    } while (this.take(','));
    if (!this.take('}')) this.unexpected('"," or "}"');
    return object;
  }

  private array(depth: number): Json {
    const array: Json[] = [];
    this.at++;
    if (this.take(']')) return array;
    do array.push(this.value(depth + 1));
    while (this.take(','));
    if (!this.take(']')) this.unexpected('"," or "]"');
    return array;
  }

  private string(): string {
    const start = this.at;
    let escaped = false;
    STRING_STOP.lastIndex = start + 1;
    for (;;) {
      this.at = STRING_STOP.test(this.text) ? STRING_STOP.lastIndex - 1 : this.text.length;
      if (this.text[this.at] === '"') break;
      if (this.text[this.at] !== '\\') this.unexpected('the end of the string');
      escaped = true;
      STRING_STOP.lastIndex++;
    }
    this.at++;
    return escaped ? this.unescape(start) : this.text.slice(start + 1, this.at - 1);
  }

  private unescape(start: number): string {
    let value: string;
    try {
      value = JSON.parse(this.text.slice(start, this.at)) as string;
    } catch {
      this.fail('a string has a bad escape');
    }
    if (LONE_SURROGATE.test(value)) this.fail('a string has a lone surrogate');
    return value;
  }

  private number(): Json {
    NUMBER.lastIndex = this.at;
    const [literal, fraction, exponent] = NUMBER.exec(this.text) ?? this.unexpected('a number');
    this.at += literal.length;
    if (fraction || exponent || literal.length > MAX_DIGITS) return NaN;
    // Adding zero turns -0 into 0.
    const value = Number(literal) + 0;
    return Number.isSafeInteger(value) ? value : BigInt(literal);
  }

  private peek(): string | undefined {
    for (; ; this.at++) {
      const next = this.text[this.at];
      if (next !== ' ' && next !== '\n' && next !== '\r' && next !== '\t') return next;
    }
  }

  private take(expected: string): boolean {
    if (this.peek() !== expected) return false;
    this.at++;
    return true;
  }

  private unexpected(wanted: string): never {
    const found = this.text[this.at];
    this.fail(`expected ${wanted}, found ${found === undefined ? 'the end' : quote(found)}`);
  }

  private fail(cause: string): never {
    let line = 1;
    let lineStart = 0;
    for (let end; (end = this.text.indexOf('\n', lineStart)) >= 0 && end < this.at; line++) {
      lineStart = end + 1;
    }
    throw new FormatError(`bad JSON at column ${this.at - lineStart + 1}: ${cause}`, line);
  }
}
