/** Collects what an archive lacks, into a folder that `--evidence` reads. */
import type { ArchiveCopy } from '../../archive/input/archive-copy.js';
import { openArchiveCopy } from '../../archive/input/open-copy.js';
import type { VerifyOptions } from '../../archive/verification/options.js';
import {
  NETWORKS,
  withCheckpoints,
  type Network,
  type NetworkName,
} from '../../decred/networks.js';
import { RunError } from '../../findings/errors.js';
import type { Finding } from '../../findings/finding.js';
import { formatCount } from '../../findings/text.js';
import { openMigratedCopy } from '../../migrated/read/migrated-copy.js';
import { withStoredFolder } from '../../migrated/read/open-folder.js';
import { isMigratedFolder } from '../../migrated/read/read-manifest.js';
import type { StoredFolder } from '../../migrated/read/stored-folder.js';
import { RENEWAL_FOLDER } from '../../migrated/renewal/names.js';
import { Renewal, storedRoots } from '../../migrated/renewal/renewal.js';
import { BlockCollector, type FoundBlocks } from './blocks.js';
import { EvidenceWriter } from './evidence-writer.js';
import { FalseAnswerLog, type FalseAnswers } from './false-answers.js';
import { readNeeds, type Needs } from './needs.js';
import type { Pace } from './pace.js';
import { openSources, type SourceOptions, type Sources } from './sources.js';
import { networkGuard } from './sources/chain-source.js';
import { STATE, TransactionCollector } from './transactions.js';
import { collectUsers } from './users.js';

export interface LookupOptions
  extends SourceOptions, Pick<VerifyOptions, 'tokens' | 'checkpoints' | 'onProgress'> {
  evidence: string;
  network: NetworkName;
  /** Transactions in one request. */
  batchSize?: number | undefined;
  /** Requests under way at once. */
  concurrency?: number | undefined;
  /** False to ask for no block and no header. Those that the folder holds are kept. */
  blocks?: boolean | undefined;
}

/** How much of one kind of evidence the archive needs, and how much of that the folder lacks. */
export interface EvidenceCount {
  needed: number;
  /** How many this run added. */
  added: number;
  missing: number;
}

export interface Lookup {
  tickets: EvidenceCount;
  /** The transactions of anchors and renewals. `blocks` counts the blocks that hold them. */
  anchors: EvidenceCount;
  blocks: EvidenceCount & Pick<FoundBlocks, 'unlinked' | 'highestUnlinked'>;
  /** No block or header was asked for. */
  skippedBlocks: boolean;
  users: EvidenceCount;
  /** Keys for which the users' file gave another id than the folder held. */
  replacedUsers: number;
  /** The number of lines and header files that were removed from the folder. */
  damagedLines: number;
  falseAnswers: FalseAnswers[];
  unreadable: Finding[];
}

export async function lookUp(path: string, options: LookupOptions): Promise<Lookup> {
  const network = withCheckpoints(NETWORKS[options.network], options.checkpoints);
  const pace = { ...paceOf(options), checkNetwork: networkGuard(network) };
  const sources = openSources(options);
  try {
    const { copy, renewals } = await openLookupInput(path, network);
    return await EvidenceWriter.use(
      options.evidence,
      copy.root,
      options.network,
      async (writer) => {
        const needs = await readNeeds(copy, network, options, renewals);
        return collect(needs, network, sources, writer, pace, options.blocks === false);
      },
    ).finally(() => copy.close());
  } finally {
    await sources.close();
  }
}

function paceOf(options: LookupOptions): Omit<Pace, 'checkNetwork'> {
  const { batchSize = 250, concurrency = 4, retries = 0, timeoutMs = 1 } = options;
  const requireRange = (flag: string, value: number, least: number, most: number): void => {
    if (Number.isInteger(value) && value >= least && value <= most) return;
    const range = `from ${least} to ${formatCount(most)}`;
    throw new RunError('usage', `${flag} must be a whole number ${range}`);
  };
  requireRange('--batch-size', batchSize, 1, 2_000);
  requireRange('--concurrency', concurrency, 1, 32);
  requireRange('--retries', retries, 0, 100);
  requireRange('--timeout', Math.ceil(timeoutMs / 1000), 1, 3_600);
  return { batchSize, concurrency, onProgress: options.onProgress, onNotice: options.onNotice };
}

async function collect(
  needs: Needs,
  network: Network,
  sources: Sources,
  writer: EvidenceWriter,
  pace: Pace,
  skippedBlocks: boolean,
): Promise<Lookup> {
  const { transactions, anchorCount, userKeys, unreadable } = needs;
  const falseAnswers = new FalseAnswerLog();
  const collector = new TransactionCollector(
    transactions,
    sources.chain,
    writer,
    pace,
    falseAnswers,
  );
  await writer.begin();
  try {
    const { added, replaced, missing } = await collectUsers(userKeys, sources, writer, pace);
    await collector.collect();
    const { states } = collector;
    const found = [...states.subarray(0, anchorCount).entries()].flatMap(([number, state]) =>
      state === STATE.missing ? [] : transactions.idOf(number),
    );
    // A network with no `genesis` is an Hcash one, whose blocks cannot be parsed.
    const wanted = network.genesis
      ? { ids: found, heights: needs.heights }
      : { ids: [], heights: [] };
    const blocks = await new BlockCollector(
      network,
      skippedBlocks ? [] : sources.chain,
      writer,
      pace,
      falseAnswers,
    ).collect(wanted);
    await writer.saveMissing(function* () {
      for (const [number, state] of states.entries()) {
        if (state !== STATE.missing) continue;
        yield `${number < anchorCount ? 'anchor' : 'ticket'} ${transactions.idOf(number)}\n`;
      }
      for (const id of blocks.missing) yield `block ${id}\n`;
      for (const key of missing) yield `user ${key}\n`;
    });
    return {
      tickets: holdingOf(states.subarray(anchorCount)),
      anchors: holdingOf(states.subarray(0, anchorCount)),
      blocks: {
        needed: wanted.ids.length,
        added: blocks.added,
        missing: blocks.missing.length,
        unlinked: blocks.unlinked,
        highestUnlinked: blocks.highestUnlinked,
      },
      skippedBlocks,
      users: { needed: userKeys.length, added, missing: missing.length },
      replacedUsers: replaced,
      damagedLines: collector.damagedLines + blocks.damaged,
      falseAnswers: falseAnswers.list(),
      unreadable,
    };
  } catch (error) {
    if (!(error instanceof RunError) || error.code !== 'remote') throw error;
    const howToResume = `What was found is kept in ${writer.path}, and the next run goes on from there`;
    throw new RunError('remote', `${error.message}. ${howToResume}`, { cause: error });
  }
}

function holdingOf(states: Uint8Array): EvidenceCount {
  const count = (wanted: number): number => states.filter((state) => state === wanted).length;
  return { needed: states.length, added: count(STATE.added), missing: count(STATE.missing) };
}

/** Opens an archive or a migrated folder. `renewals` are the ids of its renewals' transactions. */
async function openLookupInput(
  path: string,
  network: Network,
): Promise<{ copy: ArchiveCopy; renewals: string[] }> {
  if (!isMigratedFolder(path)) return { copy: await openArchiveCopy(path), renewals: [] };
  const { manifest, renewals } = withStoredFolder(path, (store) => ({
    manifest: store.manifest,
    renewals: renewalTransactions(store),
  }));
  const stated = manifest.source.network;
  if (stated !== network.name) {
    throw new RunError('usage', `${path} says it is from ${stated}; pass --network ${stated}`);
  }
  return { copy: await openMigratedCopy(path, manifest), renewals };
}

function renewalTransactions(store: StoredFolder): string[] {
  return store
    .list(RENEWAL_FOLDER)
    .flatMap((subject) =>
      storedRoots(store, subject).flatMap(
        (root) => Renewal.read(store, subject, root).anchor?.txid ?? [],
      ),
    );
}
