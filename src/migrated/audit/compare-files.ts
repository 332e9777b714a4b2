/** Makes every file of a migrated folder again from its originals, and compares the bytes. */
import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { tokensOf } from '../../archive/input/archive-copy.js';
import { cmsRecordsIn } from '../../archive/verification/selection.js';
import type { View } from '../../archive/verification/visibility.js';
import { sha256Hex } from '../../crypto/hash.js';
import type { Ledger } from '../../findings/ledger.js';
import { prettyJson } from '../../findings/report.js';
import { fixedFile } from '../../io/output-file.js';
import { compareFile } from '../../io/output/files.js';
import { WORK_FOLDER_PREFIX } from '../../io/output/output-folder.js';
import { isPlaceholder, listFiles } from '../../io/output/paths.js';
import { PROPOSAL } from '../../legacy/record-kinds.js';
import type { Manifest } from '../format/manifest.js';
import * as Names from '../format/names.js';
import { isMigrationEntry } from '../format/names.js';
import { readStored } from '../read/read-manifest.js';
import { renderMigration, type RenderPlan, type Sink } from '../render/render.js';
import { RENEWAL_FOLDER } from '../renewal/names.js';
import { countTimestamps } from './record-proofs.js';

export async function compareFiles(
  folder: string,
  manifest: Manifest,
  view: View,
  ledger: Ledger,
  parts: Pick<
    RenderPlan,
    'withErrors' | 'evidence' | 'chain' | 'onDerivedUser' | 'identity' | 'onProgress'
  >,
): Promise<void> {
  const comparer = new FolderComparer(folder, ledger);
  const expected = await renderMigration(
    view,
    {
      ...parts,
      tokens: [...view.checked.keys()],
      // Earlier releases did not mark a record that is checked as a proposal.
      cmsRecords: cmsRecordsIn(view).filter(
        (token) =>
          view.checked.get(token)?.kind !== PROPOSAL || manifest.cmsRecords?.includes(token),
      ),
      leftOut: leftOutOf(manifest, view),
      // A folder that was copied out alone is one proposal, with no history.
      partial: manifest.source.partial && !manifest.source.commit && view.tokens.length < 2,
      // Only evidence can prove one anchor better than another.
      ranks: (manifest.hasEvidence && manifest.anchorRanks) || {},
      serverKey: manifest.source.serverKey ?? '',
      includeCensored: manifest.includesCensoredText,
      onTimestamps: (results, path) => countTimestamps(ledger, results, path),
      phase: 'comparing',
    },
    comparer.compare,
  );
  const files = { ...expected.files, [Names.REPORT]: readStored(folder, Names.REPORT, sha256Hex) };
  await comparer.compare('', [fixedFile(Names.MANIFEST, prettyJson({ ...expected, files }))]);
  await comparer.reportOthers([Names.REPORT, RENEWAL_FOLDER]);
}

/** History says which proposals are absent. Only the manifest says why. */
function leftOutOf(manifest: Manifest, { run }: View): Manifest['leftOut'] {
  const stated = new Map(manifest.leftOut.map((entry) => [entry.token, entry]));
  return [...new Set([...tokensOf(run.copy), ...stated.keys()])]
    .filter((token) => !(token in manifest.tokens) && !run.copy.branches.has(token))
    .map((token) => stated.get(token) ?? { token, reason: 'errors' });
}

/** Compares a folder with the files that it should have. */
class FolderComparer {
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
