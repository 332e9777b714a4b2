/** What the commands that read take: any copy of an archive, or a migrated folder. */
import { join } from 'node:path';
import { locateArchive } from '../archive/input/locate.js';
import type { VerifyOptions } from '../archive/verification/options.js';
import { openSession, type Session } from '../archive/verification/session.js';
import { realPath } from '../io/output/paths.js';
import { ARCHIVE_FOLDER } from './format/names.js';
import { isMigratedFolder } from './read/read-manifest.js';

export async function openInput(path: string, options: VerifyOptions): Promise<Session> {
  if (!isMigratedFolder(path)) return openSession(path, options);
  return (await import('./audited-session.js')).openAuditedSession(path, options);
}

export async function withInput<T>(
  path: string,
  options: VerifyOptions,
  use: (session: Session) => Promise<T>,
): Promise<T> {
  const session = await openInput(path, options);
  return use(session).finally(() => session.close());
}

/** The folder that holds the proposals' own files, and all that must never be written to. */
export function locateInput(path: string): { root: string; extent: string } {
  if (!isMigratedFolder(path)) return locateArchive(path);
  const extent = realPath(path);
  return { root: join(extent, ARCHIVE_FOLDER), extent };
}
