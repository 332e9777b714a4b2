/** A git tree that is edited in its serialized form, since `anchors/` has thousands of entries. */
import type { ObjectStore } from './object-store.js';

export class Tree {
  /** Git's sort keys: names as bytes, with a slash behind each folder. */
  private readonly keys: string[] = [];
  private readonly sizes: number[] = [];
  private content = Buffer.alloc(0);
  private readonly folders = new Map<string, Tree>();
  private readonly changedFolders = new Map<string, Tree>();

  /** Points a path at a blob, or removes it. */
  set(path: string, blobId: string | null): void {
    const slash = path.indexOf('/');
    if (slash < 0) return this.setEntry(path, false, blobId);
    const name = path.slice(0, slash);
    const folder = this.folders.get(name) ?? new Tree();
    this.folders.set(name, folder);
    this.changedFolders.set(name, folder);
    folder.set(path.slice(slash + 1), blobId);
  }

  /** Stores what changed and returns the id, or `null` for an empty folder, which git leaves out. */
  save(store: ObjectStore, path = ''): string | null {
    for (const [name, folder] of this.changedFolders) {
      this.setEntry(name, true, folder.save(store, `${path}/${name}`));
    }
    this.changedFolders.clear();
    if (path !== '' && this.keys.length === 0) return null;
    return store.add('tree', this.content, path);
  }

  private setEntry(name: string, isFolder: boolean, id: string | null): void {
    const key = Buffer.from(isFolder ? `${name}/` : name).toString('latin1');
    const index = this.firstIndexFrom(key);
    const replaced = Number(this.keys[index] === key);
    let start = 0;
    for (let before = 0; before < index; before++) start += this.sizes[before] ?? 0;
    const end = start + replaced * (this.sizes[index] ?? 0);
    const entry =
      id === null
        ? []
        : [
            Buffer.concat([
              Buffer.from(`${isFolder ? 40000 : 100644} ${name}\0`),
              Buffer.from(id, 'hex'),
            ]),
          ];
    this.keys.splice(index, replaced, ...entry.map(() => key));
    this.sizes.splice(index, replaced, ...entry.map(({ length }) => length));
    this.content = Buffer.concat([
      this.content.subarray(0, start),
      ...entry,
      this.content.subarray(end),
    ]);
  }

  private firstIndexFrom(key: string): number {
    let [low, high] = [0, this.keys.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((this.keys[middle] ?? '') < key) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
