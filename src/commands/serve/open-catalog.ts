/** Opens the folder to serve. After a check, it must still be the folder that was checked. */
import { isDeepStrictEqual } from 'node:util';
import { attempt, RunError } from '../../findings/errors.js';
import { withStoredFolder } from '../../migrated/read/open-folder.js';
import { readManifest } from '../../migrated/read/read-manifest.js';
import type { CheckResult } from '../../verdict/verdict.js';
import { Catalog } from './catalog.js';

/** `check` gives its results, or undefined if the folder fails. It also reports a damaged manifest. */
export async function checkedCatalog(
  folder: string,
  check: () => Promise<CheckResult | undefined>,
): Promise<Catalog | undefined> {
  const manifestBeforeCheck = attempt(() => readManifest(folder));
  const results = await check();
  if (!results) return undefined;
  return withStoredFolder(folder, (store) => {
    if (isDeepStrictEqual(store.manifest, manifestBeforeCheck)) return new Catalog(store, results);
    throw new RunError('input', `${folder} changed while it was being checked; start serve again`);
  });
}

export function uncheckedCatalog(folder: string): Catalog {
  return withStoredFolder(folder, (store) => new Catalog(store));
}
