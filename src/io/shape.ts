/**
 * Building blocks for checking parsed JSON against the Go struct that wrote it.
 * https://pkg.go.dev/encoding/json#Unmarshal
 */
import * as z from 'zod';
import { FormatError } from '../findings/errors.js';
import { LIMITS } from '../findings/limits.js';
import { printable, quote } from '../findings/text.js';
import { decodeUtf8, parseJson } from './json.js';

export const hex64 = z.string().regex(/^[0-9a-f]{64}$/, 'expected 64 lower-case hex digits');
export const hex40 = z.string().regex(/^[0-9a-f]{40}$/, 'expected 40 lower-case hex digits');
export const uint32 = z.int().min(0).max(0xffff_ffff);
export const unixTime = z.int().min(0).max(LIMITS.time);
export const uint64 = z
  .union([z.int(), z.bigint()], 'expected an integer')
  .transform((value) => BigInt(value))
  .refine((value) => value >= 0n && value < 1n << 64n, 'expected a 64-bit unsigned integer');
export const decimalText = z
  .string()
  .regex(/^(?:0|[1-9]\d{0,9})$/, 'expected a number in a string')
  .transform(Number)
  .pipe(uint32);

/** Folds a key's case as Go does. Going through upper case also folds the long s and the Kelvin sign. */
export function foldKey(key: string): string {
  return key.toUpperCase().toLowerCase();
}

/**
 * Like Go, this passes over unknown keys. Go would also read "Token" as "token"; that is refused,
 * so that no reader can take another value from the bytes than the one we verified.
 */
export function struct<Shape extends z.ZodRawShape>(
  shape: Shape,
  { strict = false } = {},
): z.ZodType<z.output<z.ZodObject<Shape>>> {
  const known = new Set(Object.keys(shape).map(foldKey));
  return z.preprocess((value, context) => {
    for (const key of typeof value === 'object' && value ? Object.keys(value) : []) {
      if (!Object.hasOwn(shape, key) && known.has(foldKey(key))) {
        context.addIssue(`the key ${quote(key)} is in the wrong letter case`);
      } else if (strict && !Object.hasOwn(shape, key)) {
        context.addIssue(`the key ${quote(key)} does not belong here`);
      }
    }
    return value;
  }, z.object(shape));
}

/**
 * A long list of strings in one format. Unlike `z.array`, it stops at the first bad one, so a
 * million of them cost no more than one.
 */
export function listOf(format: RegExp, expected: string): z.ZodType<string[]> {
  return z.custom<string[]>().superRefine((list: unknown, context) => {
    if (!Array.isArray(list)) return context.addIssue('expected a list');
    const bad = list.findIndex((item) => typeof item !== 'string' || !format.test(item));
    if (bad >= 0)
      context.addIssue({ code: 'custom', path: [bad], message: `expected ${expected}` });
  });
}

export function decode<T>(schema: z.ZodType<T>, value: unknown): T {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const { path = [], message = 'invalid' } = result.error.issues[0] ?? {};
  const cause = message.replace('Invalid input: ', '').replace('received undefined', 'found none');
  const where = path.length > 0 ? `${path.map(String).join('.')}: ` : '';
  throw new FormatError(printable(where + cause).slice(0, 300));
}

/** A file that holds one JSON value. */
export function decodeFile<T>(schema: z.ZodType<T>, bytes: Uint8Array, maxValues?: number): T {
  return decode(schema, parseJson(decodeUtf8(bytes), maxValues));
}
