/** Where export, the site and the library all get their proposals, so that they agree. */
import {
  selectForOutput,
  type LeftOut,
  type OutputOptions,
} from '../archive/verification/selection.js';
import type { Session } from '../archive/verification/session.js';
import { loadForOutput, type View } from '../archive/verification/visibility.js';
import type { Report } from '../findings/report.js';
import type { Anchor } from '../git/anchors.js';
import { ListedUsers } from './listed-users.js';
import { tablesOf, type ProposalTables } from './proposal-tables.js';
import { eligibleTicketsOf } from './rows/tickets.js';
import { chainClock, type ChainClock } from './rows/vote-end.js';

export interface ArchiveTables {
  report: Report;
  /** The proposals that `each` gives, in its order. */
  tokens: string[];
  leftOut: LeftOut[];
  anchors: readonly Anchor[];
  /** The tokens that a proposal names as its RFP. It also answers for a proposal that is left out. */
  linksOf: (token: string) => string[];
  /** Reads each proposal when it is asked for. `only` narrows it to some of `tokens`. */
  each(phase: string, only?: readonly string[]): AsyncGenerator<ProposalTables>;
  /** Sentences for a command's summary, about the proposals that `each` has given. */
  notes(): string[];
}

export async function verifyForReading(
  session: Session,
  { allowErrors, includeCensored, onProgress, users }: OutputOptions,
): Promise<ArchiveTables> {
  const usersFile = users === undefined ? undefined : await ListedUsers.read(users);
  const view = await session.verify({ wholeHistory: true });
  // The workers have nothing more to do, and their memory is better used for the output.
  await session.run.pool.close();
  const { checked, shared } = view;
  const { report, tokens, leftOut } = selectForOutput(view, { allowErrors });
  const clock = clockOf(view);
  // The users of `--evidence` replace a migrated folder's, just as they do without `--users`.
  const evidence = session.evidence?.users.size ? session.evidence : view.evidence;
  const settings = usersFile && { users: usersFile.mergedInto(evidence?.users) };
  return {
    report,
    tokens,
    leftOut,
    anchors: shared.anchors,
    linksOf: (token) => checked.get(token)?.links.map(({ target }) => target) ?? [],
    async *each(phase, only = tokens) {
      for (const [done, token] of only.entries()) {
        onProgress?.({ phase, done, total: only.length });
        const proposal = await loadForOutput(view, token, includeCensored, settings);
        const ballot = checked.get(token)?.ballot;
        const tables = tablesOf(proposal, {
          source: report.source,
          eligibleTickets: () => eligibleTicketsOf(proposal, ballot, session.run.tickets),
          clock,
        });
        yield tables;
        usersFile?.countKeysOf(tables);
      }
      session.run.copy.refuseIfChanged?.();
      onProgress?.({ phase, done: only.length, total: only.length });
    },
    notes: () => (usersFile ? [usersFile.note()] : []),
  };
}

/** Gathers the moments at which the chain's height is known: each vote's start, and each anchor's block. */
function clockOf({ run, checked, shared, examination }: View): ChainClock {
  const timeline = run.copy.history?.timeline;
  const starts = [...checked.values()].flatMap(({ vote, ledger }) => {
    if (vote?.openingHeight === undefined || ledger.hasErrors) return [];
    const commit =
      vote.startCommit === undefined ? undefined : timeline?.commitAt(vote.startCommit);
    return { height: vote.openingHeight, time: commit?.time };
  });
  const blocks = shared.anchors.flatMap(
    ({ block, blockVerdict }) => (blockVerdict === 'verified' && block) || [],
  );
  const clock = chainClock(run.pins.network.name, timeline?.head.time, [...starts, ...blocks]);
  return { ...clock, hasLiveLines: examination.archive.counts.liveLines !== undefined };
}
