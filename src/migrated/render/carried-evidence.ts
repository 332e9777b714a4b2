/** The part of an evidence folder that `check` needs, sorted, so the order of lookups leaves no trace. */
import * as Evidence from '../../archive/evidence/folder.js';
import type { Verification } from '../../archive/verification/verify-copy.js';
import type { KnownUser } from '../../governance/users.js';
import { jsonFile, type OutputFile } from '../../io/output-file.js';
import { EVIDENCE_FOLDER } from '../format/names.js';

export function carriedEvidenceFiles(
  { run, checked, shared: { anchors } }: Verification,
  evidence: Evidence.EvidenceFolder,
  tokens: readonly string[],
  users: ReadonlyMap<string, KnownUser>,
): OutputFile[] {
  const anchorIds = new Set(anchors.flatMap(({ confirmation }) => confirmation?.transaction ?? []));
  const shards = new Set([...anchorIds].map((id) => id.slice(0, 2)));
  const voted = new Uint8Array(run.tickets.size);
  for (const token of tokens) {
    for (const ticket of checked.get(token)?.ballot?.tickets ?? []) {
      if (voted[ticket] !== 0) continue;
      voted[ticket] = 1;
      shards.add(run.tickets.idOf(ticket).slice(0, 2));
    }
  }
  const isNeeded = (id: string): boolean =>
    anchorIds.has(id) || voted[run.tickets.find(id) ?? -1] === 1;
  const linesOf = (shard: string): string[] => {
    const needed = Evidence.readShard(evidence.path, shard).transactions.filter(({ id }) =>
      isNeeded(id),
    );
    return [...new Set(needed.map(Evidence.transactionLine))].sort();
  };

  const pathOf = (path: string): string => `${EVIDENCE_FOLDER}/${path}`;
  const header = { formatVersion: Evidence.EVIDENCE_VERSION, network: run.trust.network.name };
  return [
    jsonFile(pathOf(Evidence.EVIDENCE_HEADER), () => header),
    jsonFile(pathOf(Evidence.USERS_FILE), () => users),
    ...[...shards].sort().map((shard) => ({
      path: pathOf(Evidence.shardPath(shard)),
      content: () => linesOf(shard),
    })),
  ];
}
