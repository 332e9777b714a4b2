/** Makes every file of a migrated folder again from its originals, and compares the bytes. */
import { tokensOf } from '../../archive/input/archive-copy.js';
import { cmsRecordsIn } from '../../archive/verification/selection.js';
import type { View } from '../../archive/verification/visibility.js';
import { sha256Hex } from '../../crypto/hash.js';
import type { Ledger } from '../../findings/ledger.js';
import { prettyJson } from '../../findings/report.js';
import { fixedFile } from '../../io/output-file.js';
import { PROPOSAL } from '../../legacy/record-kinds.js';
import type { Manifest } from '../format/manifest.js';
import * as Names from '../format/names.js';
import { readStored } from '../read/read-manifest.js';
import { renderMigration, type RenderPlan } from '../render/render.js';
import { RENEWAL_FOLDER } from '../renewal/names.js';
import { FolderComparer } from './folder-comparer.js';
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
