/** The git objects that may give a proof the proposal's name and the options of its vote. */
import type { VerifiedProposal } from '../../governance/verified-proposal.js';
import { METADATA_FILE, STREAM } from '../../legacy/layout.js';

/** Those of the version that holds `path`. Pass a proposal that went through the gate. */
export async function neighboursOf(
  proposal: VerifiedProposal,
  path: string,
): Promise<Uint8Array[]> {
  const version = proposal.versions.find(({ folder }) => path.startsWith(`${folder}/`));
  const metadata = version?.payload.find(({ name }) => name === METADATA_FILE);
  const cover = metadata && proposal.coverOf(metadata);
  const payloadTree = cover && (await proposal.treesAlong(cover, metadata.path)).at(-1);
  const streams = [STREAM.general, STREAM.voteStart].map((id) => version?.streams.get(id)?.bytes);
  return [payloadTree, metadata?.bytes, ...streams].filter((bytes) => bytes !== undefined);
}
