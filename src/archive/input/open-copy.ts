/** From a path to the copy that it names, whatever form that has. */
import type { ArchiveCopy } from './archive-copy.js';
import { locateArchive, type ArchiveLocation } from './locate.js';
import { openArchiveFolder, openBundle } from './open-archive.js';

export async function openArchiveCopy(path: string): Promise<ArchiveCopy> {
  const location = locateArchive(path);
  const copy = await openLocated(location, path);
  const { unsearched } = location;
  if (unsearched) {
    const message = `${unsearched} cannot be read, and may hold another archive; name the archive's own folder`;
    copy.ledger.report('copy.extraFile', { values: { unsearched } }, message);
  }
  return copy;
}

async function openLocated(location: ArchiveLocation, path: string): Promise<ArchiveCopy> {
  if (location.kind === 'bundle') return openBundle(location.root, path);
  if (location.kind === 'archive') return openArchiveFolder(location, path);
  const { openDataFolder, openVettedAlone } = await import('./data-folder/data-folder.js');
  return location.kind === 'vetted'
    ? openVettedAlone(location, path)
    : openDataFolder(location, path);
}
