/** Servers' data folders on disk, built or real, with the options that verify them. */
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { migrateArchive, type MigrateOptions } from '../../src/index.js';
import {
  dataFolderPaths,
  stoppedServerScenario,
  writeDataFolder,
  type DataFolderPaths,
  type LegacyServer,
} from '../builder/index.js';
import { copyOf, scratch } from './folders.js';
import { dataPath } from './real-data.js';

function pinned(paths: DataFolderPaths, network: 'simnet' | 'testnet3') {
  const options = { network, serverKey: paths.identity, jobs: 1 };
  return {
    ...paths,
    options,
    flags: ['--network', network, '--server-key', paths.identity],
    /** The paths of a copy that a test may damage. */
    copy: () => dataFolderPaths(copyOf(paths.home), network),
    migrate: async (more: Partial<MigrateOptions> = {}, from = paths.home) => {
      const out = more.out ?? join(scratch(), 'out');
      return { out, ...(await migrateArchive(from, { ...options, ...more, out })) };
    },
  };
}

export function writtenDataFolder(server: LegacyServer) {
  return pinned(writeDataFolder(server, scratch()), 'simnet');
}

/** It has 7 live lines, an unreviewed record that was edited, and a censored one. */
export function stoppedServer() {
  const scenario = stoppedServerScenario();
  return { ...scenario, ...writtenDataFolder(scenario.server) };
}

/** Unpacks `data-folders/<name>.tar.gz` of the real data. */
export function realDataFolder(name: string) {
  const folder = scratch();
  const packed = dataPath('data-folders', `${name}.tar.gz`);
  execFileSync('tar', ['--no-same-owner', '-xzf', packed, '-C', folder]);
  return pinned(dataFolderPaths(join(folder, 'politeiad'), 'testnet3'), 'testnet3');
}
