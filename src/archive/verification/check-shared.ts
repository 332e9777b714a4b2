/** All that belongs to no proposal: the anchors, their audit trail, and files such as the README. */
import { setImmediate as yieldToWorkers } from 'node:timers/promises';
import { checkAnchorFolderGrowth } from '../../checks/history/anchor-folder.js';
import { gatherWitnesses, witnessesCovering } from '../../checks/history/anchor-witnesses.js';
import { AnchorChecker } from '../../checks/history/anchors.js';
import { locateChanges, type Change } from '../../checks/history/changes.js';
import { checkNothingVanished } from '../../checks/history/published-files.js';
import { checkWorkTree, countHistory } from '../../checks/history/work-tree.js';
import { LIMITS } from '../../findings/limits.js';
import { countOf } from '../../findings/text.js';
import { findAnchorCommits, type Anchor } from '../../git/anchors.js';
import { textToName, type TreeEntry } from '../../git/objects.js';
import { isLitter } from '../../io/litter.js';
import { parseAuditTrail, type TrailRecord } from '../../legacy/anchor-files.js';
import { linesOf } from '../../legacy/journal.js';
import { ANCHORS_FOLDER, AUDIT_TRAIL, roleOf, TOKEN } from '../../legacy/layout.js';
import type { ArchiveFile } from '../../legacy/model.js';
import { topLevelNames } from '../input/archive-copy.js';
import { blobReader, readFolder, type Folder } from '../input/read-folder.js';
import { accountForGaps, historyGap, type Run } from './run.js';

export interface SharedFiles {
  anchors: Anchor[];
  files: ArchiveFile[];
  /** What was read from git for those files, by id. */
  gitObjects: Map<string, Uint8Array>;
}

const ANCHORS_PER_TURN = 256;

/** With `tokens`, checks only the anchors that could date those proposals, and no other shared file. */
export async function checkShared(run: Run, tokens?: readonly string[]): Promise<SharedFiles> {
  const { copy } = run;
  const { ledger } = copy;
  const timeline = copy.history?.timeline;
  const read = (name: string, wanted?: (path: string) => boolean): Promise<Folder> =>
    readFolder(copy, name, { ledger, repairs: run.repairs, headOnly: true, wanted });

  const trail = await read(AUDIT_TRAIL);
  const anchorCommits = findAnchorCommits(timeline?.commits ?? []);
  const records = parseTrail(run, trail.files[0]);
  const touching = tokens?.flatMap((token) => timeline?.statesOf(token).map((s) => s.commit) ?? []);
  const covering =
    touching && witnessesCovering(gatherWitnesses(records, anchorCommits, []), touching);
  const wantedPaths = covering && new Set(covering.map(({ root }) => `${ANCHORS_FOLDER}/${root}`));
  const proofs = await read(ANCHORS_FOLDER, wantedPaths && ((path) => wantedPaths.has(path)));

  const proofFiles = proofsByRoot(run, proofs.files);
  const checker = new AnchorChecker(ledger, timeline);
  const anchors: Anchor[] = [];
  const lacksFiles = trail.unavailable.size + proofs.unavailable.size > 0;
  const witnessed = covering ?? gatherWitnesses(records, anchorCommits, proofFiles.keys());
  for (const witnesses of lacksFiles ? [] : witnessed) {
    anchors.push(checker.check(witnesses, proofFiles.get(witnesses.root)));
    if (anchors.length % ANCHORS_PER_TURN === 0) await yieldToWorkers();
  }
  // These must count as unchecked, or removing every anchor would satisfy --require.
  if (anchors.length === 0) {
    for (const check of ['anchor', 'anchorProof', 'anchorTransaction', 'anchorBlock'] as const) {
      ledger.unverifiable(check, timeline ? 'noAnchors' : 'noHistory');
    }
  }

  const folders = [trail, proofs];
  if (!tokens) for (const name of otherTrackedNames(run)) folders.push(await read(name));
  // This and the check of the anchors folder also run for a selection, since a deleted proposal
  // could be its rival in a runoff, and a rewritten proof could change its dates.
  if (timeline) checkNothingVanished(ledger, timeline, (name) => TOKEN.test(name));
  for (const folder of folders) {
    const changes: Change[] = [];
    const { store, history } = folder;
    const rewritten =
      folder === proofs && timeline && store && history?.head
        ? await checkAnchorFolderGrowth(
            ledger,
            timeline,
            store,
            anchorCommits,
            history.head,
            changes,
          )
        : [];
    const wanted = folder === proofs ? wantedPaths : undefined;
    const failed = compareWithHead(run, folder, wanted, changes);
    for (const path of rewritten) failed.add(path);
    await locateChanges(ledger, changes, blobReader(copy, folder));
    // A selection counts only its own files.
    countHistory(ledger, tokens ? [] : folder.files, failed, historyGap(run, folder));
  }
  return {
    anchors,
    files: folders.flatMap(({ files }) => files),
    gitObjects: new Map(folders.flatMap(({ recording }) => [...(recording?.objects ?? [])])),
  };
}

function parseTrail({ copy }: Run, trail: ArchiveFile | undefined): TrailRecord[] {
  if (trail?.path !== AUDIT_TRAIL) return [];
  for (const { number } of linesOf(trail.bytes)) {
    if (number <= LIMITS.journalLines) continue;
    const limit = countOf(LIMITS.journalLines, 'line');
    copy.ledger.report('limit.exceeded', trail, `it passes the limit of ${limit}`);
    return [];
  }
  return parseAuditTrail(trail.bytes, (line, cause) =>
    copy.ledger.report('file.invalid', { path: AUDIT_TRAIL, line }, cause),
  );
}

function proofsByRoot({ copy }: Run, files: readonly ArchiveFile[]): Map<string, ArchiveFile> {
  const byRoot = new Map<string, ArchiveFile>();
  for (const file of files) {
    const role = roleOf(file.path);
    if (role.kind === 'anchor') byRoot.set(role.root, file);
    else copy.ledger.report('file.unknown', file, "its name is no anchor's root; it is not read");
  }
  return byRoot;
}

/**
 * The top-level names that git tracks, other than proposals and anchors. An untracked name is taken
 * for the user's own file, and gets only a warning.
 */
function otherTrackedNames({ copy }: Run): string[] {
  const timeline = copy.history?.timeline;
  return topLevelNames(copy).filter((name) => {
    if (TOKEN.test(name) || name === ANCHORS_FOLDER || name === AUDIT_TRAIL) return false;
    if (timeline?.atHead(textToName(name))) return true;
    const couldBeProposal = copy.topLevel.get(name)?.kind !== 'file' && !name.startsWith('.');
    if (!isLitter(name) && !copy.mayLackProposals && (timeline || couldBeProposal)) {
      copy.ledger.report(
        'copy.extraFile',
        { path: name },
        'it is no part of the archive; not read',
      );
    }
    return false;
  });
}

function compareWithHead(
  run: Run,
  folder: Folder,
  wanted: Set<string> | undefined,
  changes: Change[],
): Set<string> {
  const { ledger } = run.copy;
  accountForGaps(run, ledger, folder);
  ledger.unverifiable('history', 'notInCopy', folder.unavailable.size);
  const head = folder.history?.head;
  if (!head) return new Set(folder.unread);
  const due = ([path]: [string, TreeEntry]): boolean =>
    !folder.unavailable.has(path) && wanted?.has(path) !== false;
  return checkWorkTree(ledger, folder, new Map([...head].filter(due)), changes);
}
