/** Compares a folder with the files that it should have. */
import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import type { Ledger } from '../../findings/ledger.js';
import { compareFile } from '../../io/output/files.js';
import { WORK_FOLDER_PREFIX } from '../../io/output/output-folder.js';
import { isPlaceholder, listFiles } from '../../io/output/paths.js';
import { isMigrationEntry } from '../format/names.js';
import type { Sink } from '../render/render.js';

export class FolderComparer {
  private readonly expected = new Set<string>();

  constructor(
    private readonly folder: string,
    private readonly ledger: Ledger,
  ) {}

  readonly compare: Sink = async (_entry, files) => {
    const hashes = new Map<string, string>();
    for (const file of files) {
      const { path } = file;
      const { hash, state } = await compareFile(join(this.folder, path), file);
      this.expected.add(path);
      hashes.set(path, hash);
      if (state === 'same') this.ledger.verified('output');
      else if (state === 'missing') {
        this.ledger.failed('output', { code: 'output.missing', path, message: 'it is missing' });
      } else {
        const message = 'it is not what the original bytes give';
        this.ledger.failed('output', { code: 'output.modified', path, message });
      }
    }
    return hashes;
  };

  /**
   * Reports files that the migration does not have. One inside the migration's own entries is an
   * error, because it would pass for verified. One beside those entries is only noted.
   */
  async reportOthers(checkedElsewhere: readonly string[]): Promise<void> {
    const entries = await readdir(this.folder, { withFileTypes: true });
    for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
      const { name } = entry;
      if (isPlaceholder(name) || name.startsWith(WORK_FOLDER_PREFIX)) continue;
      if (checkedElsewhere.includes(name)) continue;
      if (!isMigrationEntry(name)) {
        const message = 'it is no part of the migration, and was not checked';
        this.ledger.report('copy.extraFile', { path: name }, message);
        continue;
      }
      for (const path of entry.isDirectory() ? await listFiles(this.folder, name) : [name]) {
        if (this.expected.has(path)) continue;
        const message = 'the migration has no such file';
        this.ledger.failed('output', { code: 'output.unexpected', path, message });
      }
    }
  }
}
