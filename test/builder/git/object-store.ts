/** Git objects in memory. As in a clone, the newest state of a path is whole and older ones are deltas. */
import { createHash } from 'node:crypto';
import { makeDelta } from './delta.js';

export type ObjectType = 'commit' | 'tree' | 'blob';

export interface StoredObject {
  id: string;
  type: ObjectType;
  /** The content, or the delta from `base`. */
  data: Buffer;
  /** Always newer than this object. */
  base?: StoredObject;
}

// Each state is a delta of the next; each 20th, of the next 20th; each 400th, of the next 400th;
// and each 4,000th is whole. No chain is then longer than 19 + 19 + 9, below git's limit of 50.
const STRIDES = [1, 20, 400, 4000];

interface Lineage {
  states: number;
  newest: StoredObject;
  /** For each stride, the state that waits for its base. */
  waiting: (StoredObject | undefined)[];
}

export function objectId(type: ObjectType, content: Uint8Array): string {
  return createHash('sha1').update(`${type} ${content.length}\0`).update(content).digest('hex');
}

export class ObjectStore {
  private readonly objects = new Map<string, StoredObject>();
  private readonly lineages = new Map<string, Lineage>();

  add(type: ObjectType, content: Buffer, path?: string, id = objectId(type, content)): string {
    if (this.objects.has(id)) return id;
    const object = { id, type, data: content };
    this.objects.set(id, object);
    if (path !== undefined) this.extendLineage(`${type} ${path}`, object);
    return id;
  }

  private extendLineage(key: string, newest: StoredObject): void {
    const { states = 0, waiting = [] } = this.lineages.get(key) ?? {};
    const level = STRIDES.findLastIndex((stride) => (states + 1) % stride === 0);
    for (const older of waiting.slice(0, level + 1)) {
      if (older) Object.assign(older, { base: newest, data: makeDelta(newest.data, older.data) });
    }
    waiting.fill(undefined, 0, level + 1);
    if (level < STRIDES.length - 1) waiting[level] = newest;
    this.lineages.set(key, { states: states + 1, newest, waiting });
  }

  /** In a clone's order: commits, trees, blobs, each newest first, so a base precedes its deltas. */
  inPackOrder(): StoredObject[] {
    // States that still wait become deltas only in the copy returned, since more may follow.
    const closing = new Map<StoredObject, StoredObject>();
    for (const { newest, waiting } of this.lineages.values()) {
      for (const older of waiting) {
        if (!older || older === newest) continue;
        closing.set(older, { ...older, base: newest, data: makeDelta(newest.data, older.data) });
      }
    }
    const all = [...this.objects.values()].reverse().map((object) => closing.get(object) ?? object);
    return ['commit', 'tree', 'blob'].flatMap((type) =>
      all.filter((object) => object.type === type),
    );
  }
}
