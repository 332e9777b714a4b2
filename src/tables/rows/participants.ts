/** Adds up what each user did, across proposals. */
import { compareText } from '../../findings/text.js';
import type { User } from '../../governance/users.js';
import type { ProposalTables } from '../proposal-tables.js';
import type { Row } from '../tables.js';

const COUNTED_IN = {
  version: 'versions',
  status_change: 'status_changes',
  authorization: 'authorizations',
  vote_start: 'vote_starts',
  comment: 'comments',
  like: 'likes',
  censor: 'censors',
} as const;

export class Participants {
  private readonly byId = new Map<string, { row: Row<'participants'>; keys: Set<string> }>();

  add({ acts, verified, comments, document }: ProposalTables): void {
    const authors = new Set<Row<'participants'>>();
    for (const { type, time, publicKey } of acts) {
      if (type === 'votes' || publicKey === undefined) continue;
      const user = verified.userOf(publicKey);
      const entry = this.byId.get(user.id) ?? { row: emptyRow(user), keys: new Set<string>() };
      this.byId.set(user.id, entry);
      entry.keys.add(publicKey.toLowerCase());
      const { row } = entry;
      row[COUNTED_IN[type]]++;
      if (type === 'version') authors.add(row);
      if (time === null) continue;
      if (row.first_seen === null || time < row.first_seen) row.first_seen = time;
      if (row.last_seen === null || time > row.last_seen) row.last_seen = time;
    }
    for (const row of authors) row.proposals++;

    const ids = new Set(comments.map(({ comment_id }) => comment_id));
    for (const { comment_id, user_id, standing, change } of document.likes) {
      const row = this.byId.get(user_id)?.row;
      if (!row || !ids.has(comment_id)) continue;
      const before = standing - change;
      row.standing_likes += Number(standing === 1) - Number(before === 1);
      row.standing_dislikes += Number(standing === -1) - Number(before === -1);
    }
  }

  rows(): Row<'participants'>[] {
    return [...this.byId.values()]
      .map(({ row, keys }) => ({ ...row, public_keys: [...keys].sort().join(' ') }))
      .sort((a, b) => compareText(a.user_id, b.user_id));
  }
}

function emptyRow({ id, derived, username }: User): Row<'participants'> {
  return {
    user_id: id,
    user_id_derived: derived,
    username: username || null,
    public_keys: '',
    proposals: 0,
    versions: 0,
    status_changes: 0,
    authorizations: 0,
    vote_starts: 0,
    comments: 0,
    likes: 0,
    censors: 0,
    first_seen: null,
    last_seen: null,
    standing_likes: 0,
    standing_dislikes: 0,
  };
}
