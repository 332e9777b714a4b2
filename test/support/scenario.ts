/** Built archives on disk, with the options that verify them. */
import type { Finding } from '../../src/index.js';
import { standardScenario, writeAll, type LegacyServer } from '../builder/index.js';
import { scratch } from './folders.js';

/** `options` run on this thread: tests import the source, and workers run only the built code. */
export function written(server: LegacyServer, { git = true } = {}) {
  const paths = writeAll(server, scratch(), { git });
  const network = server.networkName;
  return {
    ...paths,
    options: { network, serverKey: paths.identity, jobs: 1 },
    flags: ['--network', network, '--server-key', paths.identity],
  };
}

/** The standard scenario, which has every oddity. */
export function standardArchive({ git = true } = {}) {
  const scenario = standardScenario();
  return { ...scenario, ...written(scenario.server, { git }) };
}

/** The distinct codes of one severity, in order. */
export function codesOf({ findings }: { findings: Finding[] }, severity = 'error'): string[] {
  return [...new Set(findings.filter((f) => f.severity === severity).map((f) => f.code))].sort();
}
