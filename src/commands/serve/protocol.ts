/** politeiad's error codes, pages and loose reading of requests. */
import * as z from 'zod';
import { uint32 } from '../../io/shape.js';

export const ERROR = {
  payload: 1,
  challenge: 2,
  token: 12,
  recordNotFound: 13,
  recordLocked: 14,
  pluginId: 17,
  pluginCommand: 18,
  pageSize: 19,
  state: 20,
  status: 21,
} as const;

/** A client's mistake, sent as HTTP 400. With `pluginid`, the code is that plugin's own. */
export class Refusal extends Error {
  constructor(
    readonly errorcode: number,
    readonly errorcontext?: string,
    readonly pluginid?: string,
  ) {
    super(errorcontext ?? `error code ${errorcode}`);
  }

  get body(): object {
    const { pluginid, errorcode, errorcontext } = this;
    return { pluginid, errorcode, errorcontext };
  }
}

/** Go reads an absent or null field as its zero value. */
function orZero<T>(shape: z.ZodType<T>, zero: T): z.ZodType<T> {
  return shape.nullish().transform((value) => value ?? zero);
}

export const field = {
  text: orZero(z.string(), ''),
  number: orZero(uint32, 0),
  flag: orZero(z.boolean(), false),
  list: <T>(item: z.ZodType<T>): z.ZodType<T[]> =>
    orZero(z.array(z.unknown()), [])
      .refine((list) => list.length <= MAX_LIST, `a list may have ${MAX_LIST} entries`)
      .pipe(z.array(item)),
};

const MAX_LIST = 10_000;

/** As in Go, keys match in any letter case and unknown ones are ignored. */
export function request<Shape extends z.ZodRawShape>(
  shape: Shape,
): z.ZodType<z.output<z.ZodObject<Shape>>> {
  const lowerCaseKeys = (value: unknown): unknown =>
    typeof value !== 'object' || Array.isArray(value)
      ? value
      : Object.fromEntries(
          Object.entries(value ?? {}).map(([key, item]) => [key.toLowerCase(), item]),
        );
  return z.preprocess(lowerCaseKeys, z.object(shape));
}

export function readRequest<T>(shape: z.ZodType<T>, text: string): T {
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    throw new Refusal(ERROR.payload, 'it is not JSON');
  }
  const result = shape.safeParse(json);
  if (result.success) return result.data;
  const { path = [], message } = result.error.issues[0] ?? {};
  throw new Refusal(ERROR.payload, `${path.join('.') || 'the request'}: ${message}`);
}

/** Pages start at 1, and page 0 is empty. */
export function pageOf<T>(items: readonly T[], page: number, size: number): T[] {
  return page === 0 ? [] : items.slice((page - 1) * size, page * size);
}

export const INVENTORY_PAGE = 20;
export const TIMESTAMPS_PAGE = 100;
