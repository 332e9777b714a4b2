/** The kinds of value that a column can hold, and the columns that several tables share. */
import * as z from 'zod';
import { hex40, hex64 } from '../../io/shape.js';

export const text = z.string();
export const count = z.int().min(0);
export const share = z.number().min(0);
export const flag = z.boolean();
export const time = z.iso.datetime({ precision: 0 });
export const verdict = z.enum(['verified', 'failed', 'unverifiable']);
export const status = z.enum(['unreviewed', 'public', 'censored', 'archived']);
export { hex40 as commitId, hex64 as hash };

export const token = hex64.describe("The proposal's legacy token.");

export const user = {
  user_id: z.uuid().describe("The key's holder: a row of `participants`."),
  user_id_derived: flag.describe("The id is made from the name or key, and is not Politeia's."),
  username: text.nullable().describe('From `--evidence`. No signature covers it.'),
};

export const signer = {
  public_key: text.describe('The key that is said to have signed.'),
  ...user,
};

/** Makes columns nullable and keeps their descriptions: for a vote that never started, or a signer that is unknown. */
export function optional<Shape extends Record<string, z.ZodType>>(
  shape: Shape,
): { [Name in keyof Shape]: z.ZodNullable<Shape[Name]> } {
  const entries = Object.entries(shape).map(([name, type]) => [
    name,
    type instanceof z.ZodNullable ? type : type.nullable().describe(type.description ?? ''),
  ]);
  return Object.fromEntries(entries) as { [Name in keyof Shape]: z.ZodNullable<Shape[Name]> };
}

export const serverTime = time.nullable().describe("The server's clock. No signature covers it.");
export const receiptCheck = verdict.describe("The server's signature of the signature.");

export const anchored = {
  anchor: hex64.nullable().describe('The earliest confirmed anchor of it: a root in `anchors`.'),
  anchored_at: time.nullable().describe("That anchor's `chain_time`."),
};
