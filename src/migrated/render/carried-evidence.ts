/** The part of an evidence folder that `check` needs, sorted, so the order of lookups leaves no trace. */
import { BLOCKS_FILE, blocksText } from '../../archive/evidence/block-files.js';
import * as Evidence from '../../archive/evidence/folder.js';
import type { View } from '../../archive/verification/visibility.js';
import type { Chain } from '../../checks/chain/chain.js';
import { inclusionProblem } from '../../decred/block.js';
import type { Reason } from '../../findings/checks.js';
import type { KnownUser } from '../../governance/users.js';
import { fixedFile, jsonFile, type OutputFile } from '../../io/output-file.js';
import { EVIDENCE_FOLDER } from '../format/names.js';

export function carriedEvidenceFiles(
  { run, checked, shared: { anchors } }: View,
  evidence: Evidence.EvidenceFolder,
  chain: Chain | Reason,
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
  const blocks = typeof chain === 'string' ? [] : blockFiles(evidence.path, chain, anchorIds);
  const header = Evidence.evidenceHeader(run.pins.network.name, blocks.length > 0);
  return [
    ...blocks.map((file) => ({ ...file, path: pathOf(file.path) })),
    jsonFile(pathOf(Evidence.EVIDENCE_HEADER), () => header),
    jsonFile(pathOf(Evidence.USERS_FILE), () => users),
    ...[...shards].sort().map((shard) => ({
      path: pathOf(Evidence.shardPath(shard)),
      content: () => linesOf(shard),
    })),
  ];
}

/** The anchors' blocks and all headers. Which headers `check` needs depends on its checkpoints. */
function blockFiles(folder: string, chain: Chain, anchorIds: ReadonlySet<string>): OutputFile[] {
  const text = blocksText(
    [...chain.inclusions].filter(
      ([id, found]) => anchorIds.has(id) && !inclusionProblem(id, found),
    ),
  );
  const headers = [...new Set(chain.runs.map(({ path }) => path))].map((path) => ({
    path,
    content: () => [Evidence.readEvidenceFile(folder, path)],
  }));
  return [...(text ? [fixedFile(BLOCKS_FILE, text)] : []), ...headers];
}
