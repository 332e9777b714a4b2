/** Opens a command's input, which is any copy of an archive, or a migrated folder. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { hasProposalsWithin, locateArchive } from '../archive/input/locate.js';
import { openArchiveCopy } from '../archive/input/open-copy.js';
import type { VerifyOptions } from '../archive/verification/options.js';
import { openSession, withSession, type Session } from '../archive/verification/session.js';
import { RunError } from '../findings/errors.js';
import { realPath } from '../io/output/paths.js';
import { pinsHistory, resolvePins, type Pins } from '../verdict/pins.js';
import { ARCHIVE_FOLDER } from './format/names.js';
import { isMigratedFolder } from './read/read-manifest.js';

export async function openInput(path: string, options: VerifyOptions): Promise<Session> {
  const pins = await resolvePins(options);
  if (!isMigratedFolder(path)) return openSession(() => openArchiveCopy(path), pins, options);
  refuseAmbiguous(path, pins);
  return (await import('./audited-session.js')).openAuditedSession(path, pins, options);
}

/** Without this, whoever can commit to an archive could add a clean migration and have that verified. */
function refuseAmbiguous(path: string, pins: Pins): void {
  if (hasProposalsWithin(path)) {
    throw new RunError(
      'input',
      `${path} holds both an archive and a migration; move one of them out`,
    );
  }
  if (pinsHistory(pins) && existsSync(join(path, '.git'))) {
    const cause = `${path} is both a migration and a git clone, so the expected commit could be that of either`;
    throw new RunError('input', `${cause}; use check, or a copy without .git`);
  }
}

export function withInput<T>(
  path: string,
  options: VerifyOptions,
  use: (session: Session) => Promise<T>,
): Promise<T> {
  return withSession(openInput(path, options), use);
}

/** `root` holds the proposals' own files. Nothing under `extent` may ever be written to. */
export function locateInput(path: string): { root: string; extent: string } {
  if (!isMigratedFolder(path)) return locateArchive(path);
  const extent = realPath(path);
  return { root: join(extent, ARCHIVE_FOLDER), extent };
}
