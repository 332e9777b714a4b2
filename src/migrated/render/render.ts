/** Everything in a migrated folder, made from a view. `migrate` and `check` both use it. */
import type { EvidenceFolder } from '../../archive/evidence/folder.js';
import type { Progress } from '../../archive/verification/options.js';
import { loadEach } from '../../archive/verification/selection.js';
import { coversRankedBy, type View } from '../../archive/verification/visibility.js';
import type { Chain } from '../../checks/chain/chain.js';
import type { Reason } from '../../findings/checks.js';
import { compareText } from '../../findings/text.js';
import type { AnchorRanks } from '../../git/anchors.js';
import { hasIdOfName, type KnownUser } from '../../governance/users.js';
import type { VerifiedProposal } from '../../governance/verified-proposal.js';
import type { OutputFile } from '../../io/output-file.js';
import { roleOf } from '../../legacy/layout.js';
import { v2Token } from '../../tstore/token.js';
import { historyLines } from '../format/history.js';
import { carriesBlocks, MANIFEST_KIND, type Manifest } from '../format/manifest.js';
import { ARCHIVE_FOLDER, EVIDENCE_FOLDER, HISTORY } from '../format/names.js';
import { originalsFiles } from '../format/originals.js';
import { carriedEvidenceFiles } from './carried-evidence.js';
import { startProposal, type ProposalSettings, type StartedProposal } from './start-proposal.js';
import { version3Fields } from './version-3-fields.js';

export interface RenderPlan extends ProposalSettings {
  tokens: string[];
  leftOut: Manifest['leftOut'];
  withErrors: string[];
  cmsRecords: string[];
  partial: boolean;
  ranks: AnchorRanks;
  evidence: EvidenceFolder | undefined;
  /** The chain read from `evidence`, if the verification used another evidence folder. */
  chain?: Chain | Reason | undefined;
  /** Told each key whose user id is derived from the key. */
  onDerivedUser?: (publicKey: string) => void;
  phase: string;
  onProgress?: ((progress: Progress) => void) | undefined;
}

/** Takes the files of one top-level entry, and gives their SHA-256 by path. */
export type Sink = (entry: string, files: OutputFile[]) => Promise<Map<string, string>>;

const USER_ID_NOTE =
  "A derived id is the UUIDv5 of the user's public key, and is not the id that Politeia gave them.";
const NAMED_USER_ID_NOTE =
  "A derived id is a UUIDv5 of the user's name where the evidence has one, or else of their public key, and is not the id that Politeia gave them.";

/** Sends all but the report and the manifest to `sink`, and gives the manifest for them. */
export async function renderMigration(view: View, plan: RenderPlan, sink: Sink): Promise<Manifest> {
  const { run } = view;
  const { tokens, evidence } = plan;
  const files = new Map<string, string>();
  const emit = async (entry: string, entryFiles: OutputFile[]): Promise<void> => {
    for (const [path, hash] of await sink(entry, entryFiles)) files.set(path, hash);
  };
  const users = { lookedUp: new Map<string, KnownUser>(), derived: new Set<string>() };
  const otherUsers = new Map<string, KnownUser>();
  const settings = { ...plan, covers: coversRankedBy(plan.ranks, view) };
  let censors = 0;
  let hasLiveJournals = false;

  await emit(ARCHIVE_FOLDER, archiveFiles(view));
  const start = (token: string): Promise<StartedProposal> => startProposal(view, token, settings);
  for await (const { proposal, output } of loadEach(view, tokens, start, plan)) {
    const { token } = proposal;
    for (const key of signingKeys(proposal)) {
      const { derived, id, username } = proposal.userOf(key);
      if (derived && username === undefined) users.derived.add(key);
      else users.lookedUp.set(key, { id, username });
    }
    for (const key of otherKeys(proposal)) {
      const known = view.evidence?.users.get(key);
      if (known) otherUsers.set(key, known);
    }
    censors += proposal.censors.length;
    if (run.copy.branches.has(token) && proposal.status === 'censored') censors++;
    hasLiveJournals ||= proposal.files.some(({ path }) => roleOf(path).kind === 'liveJournal');
    await emit(v2Token(token), output);
  }
  if (evidence) {
    // The admins' users are carried too, because an export from the folder names them.
    const carried = new Map([...users.lookedUp, ...otherUsers]);
    await emit(
      EVIDENCE_FOLDER,
      carriedEvidenceFiles(view, evidence, plan.chain ?? run.chain, tokens, carried),
    );
  }

  for (const key of users.derived) plan.onDerivedUser?.(key);
  const { doNotPublish, ...additions } = version3Fields(view, plan);
  const needsVersion3 = hasLiveJournals || Object.keys(additions).length > 0;
  const published = tokens.filter((token) => !run.copy.branches.has(token));
  const named = [...users.lookedUp.values()].filter(hasIdOfName).length;
  return {
    formatVersion: needsVersion3 ? 3 : carriesBlocks(files.keys()) ? 2 : 1,
    kind: MANIFEST_KIND,
    doNotPublish,
    source: {
      commit: view.examination.archive.commit,
      network: run.pins.network.name,
      serverKey: plan.serverKey || null,
      partial: plan.partial,
    },
    identityKey: plan.identity?.publicKey ?? null,
    includesCensoredText: plan.includeCensored && censors > 0,
    hasEvidence: evidence !== undefined,
    userIds: {
      lookedUp: users.lookedUp.size - named,
      derived: users.derived.size + named,
      note: named > 0 ? NAMED_USER_ID_NOTE : USER_ID_NOTE,
    },
    tokens: Object.fromEntries(published.map((token) => [token, v2Token(token)])),
    withErrors: plan.withErrors,
    leftOut: plan.leftOut.toSorted((a, b) => compareText(a.token, b.token)),
    ...additions,
    files: Object.fromEntries([...files].sort(([a], [b]) => compareText(a, b))),
  };
}

function archiveFiles({ run, shared }: View): OutputFile[] {
  const timeline = run.copy.history?.timeline;
  return [
    ...(timeline ? [{ path: HISTORY, content: () => historyLines(timeline) }] : []),
    ...originalsFiles(ARCHIVE_FOLDER, shared.files, {
      objects: shared.gitObjects,
      sizes: new Map(),
    }),
  ];
}

/** The keys whose user ids the v2 objects show. */
function signingKeys({ versions, comments, likes }: VerifiedProposal): string[] {
  const signers = [...versions.flatMap(({ general }) => general ?? []), ...comments, ...likes];
  return signers.map(({ publicKey }) => publicKey.toLowerCase());
}

function otherKeys({ statusChanges, authorizations, voting, censors }: VerifiedProposal): string[] {
  const signers = [
    ...statusChanges,
    ...authorizations,
    ...(voting ? [voting.start] : []),
    ...censors,
  ];
  return signers.map(({ publicKey }) => publicKey.toLowerCase());
}
