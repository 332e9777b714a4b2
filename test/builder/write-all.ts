import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeEvidence } from './evidence.js';
import type { LegacyServer } from './server.js';

export interface ArchivePaths {
  archive: string;
  evidence: string;
  identity: string;
}

export function archivePaths(folder: string): ArchivePaths {
  return {
    archive: join(folder, 'archive'),
    evidence: join(folder, 'evidence'),
    identity: join(folder, 'identity.json'),
  };
}

/** Writes, or replaces, all that a command needs: the archive, its evidence and the server key. */
export function writeAll(
  server: LegacyServer,
  folder: string,
  { git = true, moreEvidence = [] as string[] } = {},
): ArchivePaths {
  const paths = archivePaths(folder);
  for (const path of Object.values(paths)) rmSync(path, { recursive: true, force: true });
  server.write(paths.archive, { git });
  writeEvidence(server, paths.evidence, moreEvidence);
  writeFileSync(paths.identity, server.identity.identityFile());
  return paths;
}
