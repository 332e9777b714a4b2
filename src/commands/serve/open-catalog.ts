/** Opens the folder to serve. After a check, it must still be the folder that was checked. */
import { isDeepStrictEqual } from 'node:util';
import { attempt, RunError } from '../../findings/errors.js';
import { withStoredFolder } from '../../migrated/read/open-folder.js';
import { readManifest } from '../../migrated/read/read-manifest.js';
import { Catalog } from './catalog.js';

/** Undefined if the folder fails the check `passes`. That check also reports a damaged manifest. */
export async function checkedCatalog(
  folder: string,
  passes: () => Promise<boolean>,
): Promise<Catalog | undefined> {
  const manifestBeforeCheck = attempt(() => readManifest(folder));
  if (!(await passes())) return undefined;
  return withStoredFolder(folder, (store) => {
    if (isDeepStrictEqual(store.manifest, manifestBeforeCheck)) return new Catalog(store);
    throw new RunError('input', `${folder} changed while it was being checked; start serve again`);
  });
}

export function uncheckedCatalog(folder: string): Catalog {
  return withStoredFolder(folder, (store) => new Catalog(store));
}
