/** Git objects by id. Whatever supplies them, nothing leaves here that does not hash to its id. */
import { gitObjectId, type GitObjectType } from '../crypto/hash.js';
import { attempt, FormatError, RunError } from '../findings/errors.js';
import { formatMib, LIMITS } from '../findings/limits.js';
import { parseTree, type TreeEntry } from './objects.js';

export type Unavailable = 'missing' | 'corrupt';

export interface ObjectSource {
  /** The caller may keep the bytes. An object past `maxBytes` counts as corrupt, and need not be read. */
  read(id: string, maxBytes: number): Promise<Uint8Array | Unavailable>;
  /** The size is only a claim, until bytes of that length hash to the id. */
  sizeOf(id: string): Promise<number | Unavailable>;
}

/** The ids of the objects that were asked for and could not be read. */
export class Faults {
  readonly missing = new Set<string>();
  readonly corrupt = new Set<string>();
}

export class ObjectStore {
  private commitBytes = 0;

  constructor(
    private readonly source: ObjectSource,
    readonly faults = new Faults(),
    private readonly maxTreeBytes: number = LIMITS.commitOrTreeBytes,
  ) {}

  async read(id: string, type: GitObjectType): Promise<Uint8Array | undefined> {
    return this.admit(id, type, await this.source.read(id, this.maxBytesOf(type)));
  }

  maxBytesOf(type: GitObjectType): number {
    if (type === 'commit') return LIMITS.commitOrTreeBytes;
    return type === 'tree' ? this.maxTreeBytes : LIMITS.ballotBytes;
  }

  /** Checks bytes that the caller fetched from the source itself, exactly as `read` does. */
  admit(id: string, type: GitObjectType, bytes: Uint8Array | Unavailable): Uint8Array | undefined {
    const maxBytes = this.maxBytesOf(type);
    if (typeof bytes === 'string' || bytes.length > maxBytes || gitObjectId(type, bytes) !== id) {
      this.faults[bytes === 'missing' ? 'missing' : 'corrupt'].add(id);
      return undefined;
    }
    // Commits stay in memory to the end of a run.
    if (type === 'commit' && (this.commitBytes += bytes.length) > LIMITS.historyBytes) {
      throw new RunError(
        'input',
        `the commits pass the limit of ${formatMib(LIMITS.historyBytes)}`,
      );
    }
    return bytes;
  }

  async readTree(id: string): Promise<TreeEntry[] | undefined> {
    const bytes = await this.read(id, 'tree');
    return bytes && this.parse(id, () => parseTree(bytes));
  }

  async sizeOf(id: string): Promise<number | undefined> {
    const size = await this.source.sizeOf(id);
    if (typeof size === 'number') return size;
    this.faults[size].add(id);
    return undefined;
  }

  /** The result of `parse`; the object counts as corrupt if that throws. */
  parse<T>(id: string, parse: () => T): T | undefined {
    const parsed = attempt(parse);
    if (!(parsed instanceof FormatError)) return parsed;
    this.faults.corrupt.add(id);
    return undefined;
  }
}

/** Keeps every object that is read through it, so that a migrated folder can repeat the same reading. */
export class RecordingSource implements ObjectSource {
  readonly objects = new Map<string, Uint8Array>();
  readonly sizes = new Map<string, number>();
  private bytesLeft = LIMITS.proposalBytes + LIMITS.historyBytes;

  constructor(private readonly source: ObjectSource) {}

  async read(id: string, maxBytes: number): Promise<Uint8Array | Unavailable> {
    const bytes = this.objects.get(id) ?? (await this.source.read(id, maxBytes));
    if (typeof bytes === 'string' || this.objects.has(id)) return bytes;
    if ((this.bytesLeft -= bytes.length) < 0) return 'corrupt';
    this.objects.set(id, bytes);
    return bytes;
  }

  async sizeOf(id: string): Promise<number | Unavailable> {
    const size = await this.source.sizeOf(id);
    if (typeof size === 'number') this.sizes.set(id, size);
    return size;
  }
}

const READ_AHEAD = 128;

/** Calls `read` for each item and yields in order, with enough requests under way to keep git busy. */
export async function* readAhead<Item, Result>(
  items: readonly Item[],
  read: (item: Item) => Promise<Result>,
  ahead = READ_AHEAD,
): AsyncGenerator<[Item, Result]> {
  const request = (from: number): Promise<[Item, Result][]> => {
    const batch = items.slice(from, from + ahead);
    const results = Promise.all(batch.map(async (item) => [item, await read(item)] as const));
    // The caller may stop before it awaits this batch.
    results.catch(() => undefined);
    return results as Promise<[Item, Result][]>;
  };
  let next = request(0);
  for (let from = 0; from < items.length; from += ahead) {
    const current = next;
    next = request(from + ahead);
    yield* await current;
  }
}
