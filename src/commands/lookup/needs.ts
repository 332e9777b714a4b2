/** Lists the evidence that an archive needs. The archive is only read here, not verified. */
import { tokensOf, type ArchiveCopy } from '../../archive/input/archive-copy.js';
import { readFolder } from '../../archive/input/read-folder.js';
import { readProposal, type ReadProposal } from '../../archive/input/read-proposal.js';
import { Repairs } from '../../archive/input/repairs.js';
import { selectTokens, type VerifyOptions } from '../../archive/verification/options.js';
import { TicketTable } from '../../checks/vote/ticket-table.js';
import type { Network } from '../../decred/networks.js';
import { attempt, FormatError, RunError } from '../../findings/errors.js';
import type { Finding } from '../../findings/finding.js';
import { Ledger } from '../../findings/ledger.js';
import { parseChainProof } from '../../legacy/anchor-files.js';
import { linesOf, parseBallotLine } from '../../legacy/journal.js';
import { ANCHORS_FOLDER, roleOf } from '../../legacy/layout.js';
import type { ArchiveFile } from '../../legacy/model.js';
import { parseOrReport, votedVersion } from '../../legacy/proposal.js';

export interface Needs {
  /** Each transaction id once. The first `anchorCount` are timestamps, and the rest tickets. */
  transactions: TicketTable;
  anchorCount: number;
  /** The heights at which votes began and ended. */
  heights: number[];
  /** The users' public keys, in lower case and sorted. */
  userKeys: string[];
  /** The parts of the archive that could not be read. They may need more than is listed here. */
  unreadable: Finding[];
}

const PUBLIC_KEY = /^[0-9a-f]{64}$/;

export async function readNeeds(
  copy: ArchiveCopy,
  network: Network,
  { tokens: prefixes, onProgress }: Pick<VerifyOptions, 'tokens' | 'onProgress'>,
  renewalTransactions: readonly string[],
): Promise<Needs> {
  const tokens = selectTokens(copy.onlyTokens ?? tokensOf(copy), prefixes);
  const request = { ledger: new Ledger(), repairs: new Repairs() };
  const { ledger } = request;
  const transactions = new TicketTable();
  const noteAbsent = (paths: Iterable<string>): void => {
    for (const path of paths) ledger.report('file.missing', { path }, 'this clone lacks it');
  };

  // Every anchor is read whatever `--token` selects, because a migration carries them all.
  const anchors = await readFolder(copy, ANCHORS_FOLDER, { ...request, headOnly: true });
  if (copy.history?.timeline.atHead(ANCHORS_FOLDER)) noteAbsent(anchors.unavailable);
  for (const file of anchors.files.filter(({ path }) => roleOf(path).kind === 'anchor')) {
    const proof = parseOrReport(file, parseChainProof, ledger);
    if (proof) transactions.add(proof.transaction);
  }
  for (const id of renewalTransactions) transactions.add(id);
  const anchorCount = transactions.size;
  const heights: number[] = [];

  const keys = new Set<string>();
  for (const [done, token] of tokens.entries()) {
    onProgress?.({ phase: 'reading', done, total: tokens.length });
    const read = await readProposal(copy, token, network, request);
    noteAbsent(read.folder.unavailable);
    if (read.state !== 'read') continue;
    for (const key of keysOf(read)) keys.add(key);
    const snapshot = votedVersion(read.proposal)?.snapshot;
    if (snapshot) heights.push(snapshot.startHeight, snapshot.startHeight + 1, snapshot.endHeight);
    if (read.proposal.ballot) addTickets(read.proposal.ballot, transactions, ledger);
  }

  const unreadable = ledger.findings().filter(({ severity }) => severity === 'error');
  const mismatch = unreadable.find(({ code }) => code === 'network.mismatch');
  if (mismatch) throw new RunError('usage', `${mismatch.path}: ${mismatch.message}`);
  return { transactions, anchorCount, heights, userKeys: [...keys].sort(), unreadable };
}

function keysOf({ proposal, authorizations }: ReadProposal): string[] {
  const ofVersions = proposal.versions.flatMap(({ general, voteStart, statusChanges = [] }) => [
    general,
    voteStart,
    ...statusChanges,
  ]);
  return (
    [...ofVersions, ...authorizations, ...proposal.discussion]
      .map((signed) => signed?.publicKey.toLowerCase() ?? '')
      .filter((key) => PUBLIC_KEY.test(key))
      // Each key is copied, since a substring would keep its whole file's text in memory.
      .map((key) => Buffer.from(key).toString())
  );
}

function addTickets({ path, bytes }: ArchiveFile, table: TicketTable, ledger: Ledger): void {
  for (const line of linesOf(bytes)) {
    const vote = attempt(() => parseBallotLine(bytes, line));
    if (!(vote instanceof FormatError)) table.add(vote.ticket);
    else ledger.report('journal.invalid', { path, line: line.number }, vote.message);
  }
}
