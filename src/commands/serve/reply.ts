/** A reply as JSON. A ballot is sent in pieces, since each whole copy of one is up to 20 MB. */
import { ReadableStream } from 'node:stream/web';
import { goJson } from '../../io/go-json.js';

/** A string that is never whole in memory. `length` may be an estimate. */
export class LongText {
  constructor(
    readonly length: number,
    readonly pieces: () => Iterable<string>,
  ) {}
}

export interface Reply {
  size: number;
  body: Buffer | ReadableStream;
}

export function encodeReply(value: object): Reply {
  const size = longTextIn(value);
  if (size > 0) return { size, body: ReadableStream.from(bytesOf(value)) };
  const body = Buffer.from(goJson(value));
  return { size: body.length, body };
}

function longTextIn(value: unknown): number {
  if (value instanceof LongText) return value.length;
  if (typeof value !== 'object' || value === null) return 0;
  return Object.values(value).reduce<number>((sum, item) => sum + longTextIn(item), 0);
}

function* bytesOf(value: object): Generator<Uint8Array> {
  for (const piece of piecesOf(value)) yield Buffer.from(piece);
}

function* piecesOf(value: unknown): Generator<string> {
  if (longTextIn(value) === 0) yield goJson(value);
  else if (value instanceof LongText) {
    yield '"';
    for (const piece of value.pieces()) yield JSON.stringify(piece).slice(1, -1);
    yield '"';
  } else {
    const isList = Array.isArray(value);
    for (const [i, [key, item]] of Object.entries(value as object).entries()) {
      yield (i > 0 ? ',' : isList ? '[' : '{') + (isList ? '' : `${goJson(key)}:`);
      yield* piecesOf(item);
    }
    yield isList ? ']' : '}';
  }
}
