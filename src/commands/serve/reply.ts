/** A reply as JSON. A ballot is encoded as it is sent, since a whole copy takes up to 20 MB. */
import { goJson } from '../../io/go-json.js';
import type { Footprint } from './reply-budget.js';

export const PIECE_BYTES = 64 * 1024;

/** JSON that is never whole in memory. `length` may be an estimate. */
export class LongJson {
  constructor(
    readonly length: number,
    readonly sharedBytes: Footprint['sharedBytes'],
    readonly pieces: () => Iterable<string>,
  ) {}
}

/** A value's JSON as a string within a reply, which is how plugins answer. */
export function asPayload(value: object): string | LongJson {
  if (!hasLongJson(value)) return goJson(value);
  const parts = [...partsOf(value)];
  const length = parts.reduce((sum, part) => sum + part.length, 0);
  return new LongJson(length, sharedBytesOf(parts), function* () {
    yield '"';
    for (const part of parts) {
      for (const piece of part instanceof LongJson ? part.pieces() : [part])
        yield JSON.stringify(piece).slice(1, -1);
    }
    yield '"';
  });
}

export interface Reply {
  footprint: Footprint;
  /** Undefined if it has a `LongJson`, whose length is not known before it is sent. */
  contentLength: number | undefined;
  pieces(): Iterable<Buffer>;
}

export function encodeReply(value: object): Reply {
  const parts = Array.from(partsOf(value), (part) =>
    part instanceof LongJson ? part : Buffer.from(part),
  );
  const buffers = parts.filter((part) => part instanceof Buffer);
  const ownBytes = buffers.reduce((sum, { length }) => sum + length, 0);
  return {
    footprint: { ownBytes, sharedBytes: sharedBytesOf(parts) },
    contentLength: buffers.length === parts.length ? ownBytes : undefined,
    pieces: () => piecesOf(parts),
  };
}

function* piecesOf(parts: (Buffer | LongJson)[]): Generator<Buffer> {
  for (const part of parts) {
    if (part instanceof LongJson) for (const piece of part.pieces()) yield Buffer.from(piece);
    else
      for (let at = 0; at < part.length; at += PIECE_BYTES)
        yield part.subarray(at, at + PIECE_BYTES);
  }
}

function sharedBytesOf(parts: unknown[]): Footprint['sharedBytes'] {
  return new Map(parts.flatMap((part) => (part instanceof LongJson ? [...part.sharedBytes] : [])));
}

function hasLongJson(value: unknown): boolean {
  if (value instanceof LongJson) return true;
  return typeof value === 'object' && value !== null && Object.values(value).some(hasLongJson);
}

/** The value's JSON, cut before and after each `LongJson` in it. */
function* partsOf(value: unknown): Generator<string | LongJson> {
  if (value instanceof LongJson) yield value;
  else if (!hasLongJson(value)) yield goJson(value);
  else {
    const isList = Array.isArray(value);
    for (const [i, [key, item]] of Object.entries(value as object).entries()) {
      yield (i > 0 ? ',' : isList ? '[' : '{') + (isList ? '' : `${goJson(key)}:`);
      yield* partsOf(item);
    }
    yield isList ? ']' : '}';
  }
}
