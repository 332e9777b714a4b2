/** `--users` for an output: the file's users, and how many of the output's keys it knew. */
import { countOf, formatCount } from '../findings/text.js';
import { addListedUsers, type KnownUser } from '../governance/users.js';
import type { ProposalTables } from './proposal-tables.js';

export class ListedUsers {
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
