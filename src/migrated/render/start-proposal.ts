/** Reads a proposal for its migrated files, and sets the workers going on the large ones. */
import { renderCastVotes } from '../../archive/verification/cast-votes.js';
import type { LoadSettings, View } from '../../archive/verification/visibility.js';
import type { RenderedTimestamps } from '../../archive/workers/tasks.js';
import { withheldAsStored } from '../../governance/privacy.js';
import type { VerifiedProposal } from '../../governance/verified-proposal.js';
import { startEagerly, type OutputFile } from '../../io/output-file.js';
import type { Version } from '../../legacy/model.js';
import { stampableRecord } from '../../tstore/timestamps/build.js';
import type { TimestampResult } from '../../tstore/timestamps/verify.js';
import { proposalFiles, type RenderSettings } from '../format/proposal-files.js';
import { encodeSigners } from '../format/signers.js';

/**
 * How many of the newest versions have their timestamps rendered ahead. The newest version has the
 * large ticket snapshot. All versions at once could hold hundreds of megabytes of images.
 */
const VERSIONS_AHEAD = 4;

export interface ProposalSettings extends RenderSettings, Pick<LoadSettings, 'covers'> {
  includeCensored: boolean;
  /** If this is set, each timestamp is verified as it is made, and the results go here. */
  onTimestamps?: (results: TimestampResult[], path: string) => void;
}

export interface StartedProposal {
  proposal: VerifiedProposal;
  output: OutputFile[];
}

export async function startProposal(
  view: View,
  token: string,
  settings: ProposalSettings,
): Promise<StartedProposal> {
  const { run } = view;
  const { onTimestamps } = settings;
  const original = await view.loadOriginal(token, settings);
  const isCensored = run.copy.branches.has(token) && original.status === 'censored';
  const proposal = settings.includeCensored ? original : withheldAsStored(original, isCensored);

  const ahead = new Set<Version>(proposal.versions.slice(-VERSIONS_AHEAD));
  const timestamps = (version: Version, path: string): OutputFile['content'] => {
    const render = (): Promise<RenderedTimestamps> => {
      const rendering = stampableRecord(proposal, version).then((record) =>
        run.pool.run('renderTimestamps', { record, verify: onTimestamps !== undefined }),
      );
      // Prevents an unhandled rejection if the run stops before it awaits this rendering.
      rendering.catch(() => undefined);
      return rendering;
    };
    const rendered = ahead.has(version) ? startEagerly(render) : render;
    return async function* () {
      const { text, results } = await rendered();
      onTimestamps?.(results, path);
      yield text;
    };
  };
  const parts = {
    timeline: run.copy.history?.timeline,
    castVotes: renderCastVotes(view, proposal, '\n'),
    signers: signersOf(view, proposal, settings),
    timestamps,
  };
  return { proposal, output: proposalFiles(proposal, parts, settings) };
}

function signersOf(
  { run, checked }: View,
  proposal: VerifiedProposal,
  { serverKey }: RenderSettings,
): string | undefined {
  const ballot = proposal.journals.ballot.file?.bytes;
  const results = checked.get(proposal.token)?.ballot?.signatures;
  if (!ballot || !results) return undefined;
  const input = { network: run.pins.network.name, serverKey: serverKey || undefined, ballot };
  return encodeSigners(input, results, run.pins.serverKey !== undefined);
}
