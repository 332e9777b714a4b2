/** The folder of a server that was stopped at rest: what it published, and all that it did not. */
import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeBranches } from './git/branches.js';
import { writeFiles } from './git/repository.js';
import { goJson } from './go-json.js';
import { JOURNAL_NAMES, type Proposal } from './proposal.js';
import type { LegacyServer } from './server.js';

export type DataFolderPaths = Record<
  'home' | 'identity' | 'dataFolder' | 'vetted' | 'unvetted' | 'journals',
  string
>;

export function dataFolderPaths(home: string, network: string): DataFolderPaths {
  const dataFolder = join(home, 'data', network);
  return {
    home,
    identity: join(home, 'identity.json'),
    dataFolder,
    vetted: join(dataFolder, 'vetted'),
    unvetted: join(dataFolder, 'unvetted'),
    journals: join(dataFolder, 'journals'),
  };
}

/**
 * Writes politeiad's home folder. A record that was submitted and not published becomes a branch,
 * and whatever was journaled since the last flush is only in `journals/`.
 */
export function writeDataFolder(server: LegacyServer, home: string): DataFolderPaths {
  const paths = dataFolderPaths(home, server.networkName);
  const records = [...server.proposals.values()];
  server.write(paths.vetted);
  cpSync(paths.vetted, paths.unvetted, { recursive: true });
  writeBranches(
    paths.unvetted,
    records.filter(({ isPublished }) => !isPublished),
  );
  mkdirSync(paths.journals);
  for (const record of records)
    writeFiles(join(paths.journals, record.token), liveFiles(record, server.now));
  writeFileSync(paths.identity, server.identity.identityFile());
  return paths;
}

function liveFiles(
  { journals, journalStates, comments }: Proposal,
  now: number,
): Map<string, Buffer | string> {
  const files = new Map<string, Buffer | string>();
  for (const name of JOURNAL_NAMES) {
    const { bytes } = journals[name];
    if (bytes.length > 0) files.set(`${name}.journal`, bytes);
    if (bytes.length === journalStates[name].at(-1))
      files.set(`${name}.flushed`, `${goJson({ version: '1', timestamp: String(now) })}\n`);
  }
  if (comments > 0) files.set('commentid.txt', `${comments}\n`);
  return files;
}
