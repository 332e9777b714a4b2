/**
 * Puts a migration's entries into the output folder, and leaves alone each that is right already.
 * Where they would replace an earlier migration, they are staged until `finish` is called.
 */
import { prettyJson, type Report } from '../../findings/report.js';
import { fixedFile } from '../../io/output-file.js';
import { OutputFolder } from '../../io/output/output-folder.js';
import { listFiles } from '../../io/output/paths.js';
import type { Manifest } from '../../migrated/format/manifest.js';
import { MANIFEST, REPORT } from '../../migrated/format/names.js';
import { reportFile } from '../../migrated/format/report-file.js';
import type { Sink } from '../../migrated/render/render.js';
import { describeLosses } from './losses.js';

export class MigrationWriter {
  readonly kept = new Set<string>();
  private readonly done = new Set<string>();
  private readonly staged: string[] = [];

  /** `guarded` are the earlier entries that must not be lost. */
  constructor(
    private readonly out: OutputFolder,
    private readonly guarded: readonly string[],
  ) {}

  readonly put: Sink = async (entry, files) => {
    this.done.add(entry);
    if (this.guarded.length === 0) return this.out.write(entry, files);
    const hashes = await this.out.holds(entry, files);
    if (hashes) this.kept.add(entry);
    else this.staged.push(entry);
    return hashes ?? this.out.stage(files);
  };

  /** What `finish` would remove from the folder for good, in words. */
  async losses(manifest: Manifest): Promise<string[]> {
    const { path } = this.out;
    const folders = this.guarded.filter(
      (entry) => !this.kept.has(entry) && !entry.endsWith('.json'),
    );
    const paths = await Promise.all(folders.map((entry) => listFiles(path, entry)));
    if (this.guarded.length === 0) return [];
    return describeLosses(path, paths.flat(), this.out.staged(''), manifest);
  }

  async finish(report: Report, manifest: Manifest): Promise<void> {
    const hashes = await this.put(REPORT, [reportFile(report)]);
    await this.publish();
    for (const entry of await this.out.entries()) {
      if (!this.done.has(entry) && entry !== MANIFEST) await this.out.remove(entry);
    }
    const files = { ...manifest.files, ...Object.fromEntries(hashes) };
    await this.put(MANIFEST, [fixedFile(MANIFEST, prettyJson({ ...manifest, files }))]);
    await this.publish();
  }

  private async publish(): Promise<void> {
    for (const entry of this.staged.splice(0)) await this.out.publish(entry);
  }
}
