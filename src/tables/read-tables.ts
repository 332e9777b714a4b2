/** Where export, the site and the library all get their proposals, so that they agree. */
import {
  selectForOutput,
  type LeftOut,
  type OutputOptions,
} from '../archive/verification/selection.js';
import type { Session } from '../archive/verification/session.js';
import { loadForOutput, type View } from '../archive/verification/visibility.js';
import type { Report } from '../findings/report.js';
import { countOf, formatCount } from '../findings/text.js';
import type { Anchor } from '../git/anchors.js';
import { addListedUsers, type KnownUser } from '../governance/users.js';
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

/** The users in the file of `--users`, and how many of the output's keys it knew. */
class ListedUsers {
  private readonly keys = new Set<string>();

  private constructor(
    private readonly path: string,
    private readonly listed: ReadonlyMap<string, KnownUser>,
  ) {}

  static async read(path: string): Promise<ListedUsers> {
    // Loaded here, because most runs need no CSV parser.
    const { readUsersFile } = await import('../archive/evidence/users-file.js');
    return new ListedUsers(path, readUsersFile(path));
  }

  /** The users that `lookup --users` would leave in evidence that had `held`. */
  mergedInto(held: ReadonlyMap<string, KnownUser> | undefined): Map<string, KnownUser> {
    const users = new Map(held);
    addListedUsers(users, this.listed, this.listed.keys());
    return users;
  }

  countKeysOf({ acts }: ProposalTables): void {
    for (const { publicKey } of acts) if (publicKey) this.keys.add(publicKey.toLowerCase());
  }

  /** Without this, a file of another site's users would change nothing and say nothing. */
  note(): string {
    const known = [...this.keys].filter((key) => this.listed.has(key)).length;
    return `${this.path} names the users of ${formatCount(known)} of ${countOf(this.keys.size, 'key')}. No signature covers that.`;
  }
}
