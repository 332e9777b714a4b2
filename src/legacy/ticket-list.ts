/** A snapshot's tickets, left in their JSON text. As strings, mainnet's four million would be slow. */
import { asBuffer } from '../crypto/bytes.js';
import { decodeHexAt, isLowerHexAt, dataViewOf } from '../crypto/fast-ascii.js';
import { LIMITS } from '../findings/limits.js';

const DIGITS = 64;
/** Two quotes, the digits, and a comma or the closing bracket. */
const STRIDE = DIGITS + 3;
const [QUOTE, COMMA] = Buffer.from('",');

export class TicketList {
  private readonly view: DataView;

  /** Takes a JSON list of ticket ids that has no white space and lacks its opening bracket. */
  constructor(readonly json: Uint8Array) {
    this.view = dataViewOf(json);
  }

  static of(ids: readonly string[]): TicketList {
    return new TicketList(Buffer.from(JSON.stringify(ids).slice(1)));
  }

  get length(): number {
    return Math.floor(this.json.length / STRIDE);
  }

  ids(): string[] {
    const text = asBuffer(this.json).toString('latin1');
    const ids: string[] = [];
    for (let at = 1; at + DIGITS < text.length; at += STRIDE) ids.push(text.slice(at, at + DIGITS));
    return ids;
  }

  decodeInto(index: number, id: DataView): void {
    decodeHexAt(this.view, index * STRIDE + 1, id, DIGITS / 2);
  }
}

const USUAL_OPENING =
  /^\{"version":1,"startblockheight":"\d+","startblockhash":"\w+","endheight":"\d+","eligibletickets":\[/;
const MAX_OPENING_BYTES = 256;

/**
 * Splits a snapshot into its tickets and the rest, which the general parser reads. Undefined unless
 * the snapshot is laid out as the server wrote it.
 */
export function splitUsualSnapshot(
  snapshot: Uint8Array,
): { tickets: TicketList; rest: Uint8Array } | undefined {
  const bytes = asBuffer(snapshot);
  const opening = USUAL_OPENING.exec(bytes.toString('latin1', 0, MAX_OPENING_BYTES))?.[0];
  if (!opening || bytes.toString('latin1', bytes.length - 2) !== ']}') return undefined;
  const json = bytes.subarray(opening.length, -1);
  if (json.length % STRIDE !== 0 || json.length / STRIDE > LIMITS.jsonValues) return undefined;
  const view = dataViewOf(json);
  for (let at = 0; at < json.length; at += STRIDE) {
    const quoted = json[at] === QUOTE && json[at + DIGITS + 1] === QUOTE;
    const separated = json[at + DIGITS + 2] === COMMA || at + STRIDE === json.length;
    if (!quoted || !separated || !isLowerHexAt(view, at + 1, DIGITS)) return undefined;
  }
  return { tickets: new TicketList(json), rest: Buffer.from(`${opening}]}`) };
}
