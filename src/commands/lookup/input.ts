/** Opens what `lookup` collects for: an archive, or a migrated folder with its renewals. */
import type { ArchiveCopy } from '../../archive/input/archive-copy.js';
import { openArchiveCopy } from '../../archive/input/open-copy.js';
import type { Network } from '../../decred/networks.js';
import { RunError } from '../../findings/errors.js';
import { openMigratedCopy } from '../../migrated/read/migrated-copy.js';
import { withStoredFolder } from '../../migrated/read/open-folder.js';
import { isMigratedFolder } from '../../migrated/read/read-manifest.js';
import type { StoredFolder } from '../../migrated/read/stored-folder.js';
import { RENEWAL_FOLDER } from '../../migrated/renewal/names.js';
import { Renewal, storedRoots } from '../../migrated/renewal/renewal.js';

/** `renewals` are the ids of the transactions that carry a migrated folder's renewals. */
export async function openInput(
  path: string,
  network: Network,
): Promise<{ copy: ArchiveCopy; renewals: string[] }> {
  if (!isMigratedFolder(path)) return { copy: await openArchiveCopy(path), renewals: [] };
  const { manifest, renewals } = withStoredFolder(path, (store) => ({
    manifest: store.manifest,
    renewals: renewalTransactions(store),
  }));
  const stated = manifest.source.network;
  if (stated !== network.name) {
    throw new RunError('usage', `${path} says it is from ${stated}; pass --network ${stated}`);
  }
  return { copy: await openMigratedCopy(path, manifest), renewals };
}

function renewalTransactions(store: StoredFolder): string[] {
  return store
    .list(RENEWAL_FOLDER)
    .flatMap((subject) =>
      storedRoots(store, subject).flatMap(
        (root) => Renewal.read(store, subject, root).anchor?.txid ?? [],
      ),
    );
}
