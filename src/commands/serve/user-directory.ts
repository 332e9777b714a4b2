/** The people in a migrated folder. A key that the evidence does not name is a person of its own. */
import { parseUsers, USERS_FILE } from '../../archive/evidence/folder.js';
import { asBuffer } from '../../crypto/bytes.js';
import { Users, type KnownUser } from '../../governance/users.js';
import { decodeUtf8 } from '../../io/json.js';
import { linesOf } from '../../legacy/journal.js';
import { roleOf } from '../../legacy/layout.js';
import { EVIDENCE_FOLDER } from '../../migrated/format/names.js';
import type { ReadComment } from '../../tstore/read-shapes.js';
import { authorOf, statusChangesOf } from '../../tstore/streams.js';
import { once, type Catalog, type ServedProposal } from './catalog.js';

const SHORT_KEY_DIGITS = 12;

export interface Account {
  id: string;
  username: string;
  /** The user's public keys, in lower case and sorted. */
  keys: string[];
}

export class UserDirectory {
  private readonly journalKeys = new Map<ServedProposal, string[]>();

  constructor(private readonly catalog: Catalog) {}

  private readonly evidence = once(() => {
    const { store } = this.catalog;
    const known = store.manifest.hasEvidence
      ? store.read(`${EVIDENCE_FOLDER}/${USERS_FILE}`, (bytes) => parseUsers(decodeUtf8(bytes)))
      : new Map<string, KnownUser>();
    const users = new Users(known);
    return { users, accounts: accountsOf(known.keys(), users) };
  });

  /**
   * Everybody who signed something that is served. The evidence may name others, such as the
   * author of an unpublished record. This reads every proposal, so `nameOf` avoids it.
   */
  readonly accounts = once((): Account[] => {
    const { users, accounts } = this.evidence();
    const keys = this.catalog.proposals
      .flatMap((proposal) => this.keysIn(proposal))
      .filter(Boolean)
      .map((key) => key.toLowerCase());
    const signers = new Set(keys.map((key) => users.of(key).id));
    const named = [...accounts.values()].filter(({ id }) => signers.has(id));
    const otherKeys = new Set(keys.filter((key) => users.of(key).derived));
    return [...named, ...accountsOf(otherKeys, users).values()];
  });

  nameOf({ userid, publickey }: { userid: string; publickey: string }): string {
    return this.evidence().accounts.get(userid)?.username ?? shortKey(publickey);
  }

  nameOfCommenter(proposal: ServedProposal, comment: ReadComment): string {
    return this.nameOf({ ...comment, publickey: this.keyOfCommenter(proposal, comment) });
  }

  /**
   * A censored comment carries its censor's key, so its author's key is found in the journal by
   * user id.
   */
  private keyOfCommenter(proposal: ServedProposal, comment: ReadComment): string {
    if (!comment.deleted) return comment.publickey;
    const keys = this.journalKeys.get(proposal) ?? keysInJournals(proposal);
    this.journalKeys.set(proposal, keys);
    return keys.find((key) => this.evidence().users.of(key).id === comment.userid) ?? '';
  }

  private keysIn(proposal: ServedProposal): string[] {
    const heads = proposal.versions().map((version) => proposal.recordHead(version));
    const { auths, details } = proposal.terms();
    const comments = proposal.comments();
    const signed = [
      ...heads.flatMap((head) => [authorOf(head), ...statusChangesOf(head)]),
      ...comments,
      ...proposal.commentVotes(),
      ...auths,
      ...(details ? [details] : []),
    ];
    const commenters = comments.map((comment) => this.keyOfCommenter(proposal, comment));
    return [...new Set([...signed.map(({ publickey }) => publickey), ...commenters])];
  }
}

function shortKey(key: string): string {
  return key.slice(0, SHORT_KEY_DIGITS).toLowerCase();
}

/** Groups keys into accounts by user id. One with no username is named after its first key. */
function accountsOf(keys: Iterable<string>, users: Users): Map<string, Account> {
  const keysById = new Map<string, string[]>();
  for (const key of [...keys].sort()) {
    const { id } = users.of(key);
    keysById.set(id, [...(keysById.get(id) ?? []), key]);
  }
  const entries = [...keysById].map(([id, own]): [string, Account] => {
    const username = own.map((key) => users.of(key).username).find(Boolean);
    return [id, { id, username: username ?? shortKey(own[0] ?? ''), keys: own }];
  });
  return new Map(entries);
}

function keysInJournals(proposal: ServedProposal): string[] {
  const keys = new Set<string>();
  for (const [path, read] of proposal.originals()) {
    const role = roleOf(path);
    if (role.kind !== 'journal' || role.journal !== 'comments') continue;
    const journal = asBuffer(read());
    for (const { start, end } of linesOf(journal)) {
      const key = /"publickey"\s*:\s*"([0-9a-f]{64})"/i.exec(
        journal.toString('latin1', start, end),
      )?.[1];
      // The key is copied, since a substring would keep its whole line in memory.
      if (key) keys.add(Buffer.from(key, 'hex').toString('hex'));
    }
  }
  return [...keys];
}
