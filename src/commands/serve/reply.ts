/** A reply as JSON. A ballot is sent in pieces, since each whole copy of one is up to 20 MB. */
import { ReadableStream } from 'node:stream/web';
import { goJson } from '../../io/go-json.js';

/** JSON that is never whole in memory. `length` may be an estimate. */
export class LongJson {
  constructor(
    readonly length: number,
    readonly pieces: () => Iterable<string>,
  ) {}
}

const ITEMS_PER_PIECE = 100;

export function longList(items: Buffer[], jsonOf: (item: Buffer) => string = String): LongJson {
  const length = items.reduce((sum, item) => sum + item.length, 1);
  return new LongJson(length, function* () {
    yield '[';
    for (let at = 0; at < items.length; at += ITEMS_PER_PIECE) {
      yield (
        (at > 0 ? ',' : '') +
        items
          .slice(at, at + ITEMS_PER_PIECE)
          .map(jsonOf)
          .join(',')
      );
    }
    yield ']';
  });
}

/** A value's JSON as a string within a reply, which is how plugins answer. */
export function asPayload(value: object): string | LongJson {
  const length = longJsonIn(value);
  if (length === 0) return goJson(value);
  return new LongJson(length, function* () {
    yield '"';
    for (const piece of piecesOf(value)) yield JSON.stringify(piece).slice(1, -1);
    yield '"';
  });
}

export interface Reply {
  size: number;
  body: Buffer | ReadableStream;
}

export function encodeReply(value: object): Reply {
  const size = longJsonIn(value);
  if (size > 0) return { size, body: ReadableStream.from(bytesOf(value)) };
  const body = Buffer.from(goJson(value));
  return { size: body.length, body };
}

function longJsonIn(value: unknown): number {
  if (value instanceof LongJson) return value.length;
  if (typeof value !== 'object' || value === null) return 0;
  return Object.values(value).reduce<number>((sum, item) => sum + longJsonIn(item), 0);
}

function* bytesOf(value: object): Generator<Uint8Array> {
  for (const piece of piecesOf(value)) yield Buffer.from(piece);
}

function* piecesOf(value: unknown): Generator<string> {
  if (longJsonIn(value) === 0) yield goJson(value);
  else if (value instanceof LongJson) yield* value.pieces();
  else {
    const isList = Array.isArray(value);
    for (const [i, [key, item]] of Object.entries(value as object).entries()) {
      yield (i > 0 ? ',' : isList ? '[' : '{') + (isList ? '' : `${goJson(key)}:`);
      yield* piecesOf(item);
    }
    yield isList ? ']' : '}';
  }
}
