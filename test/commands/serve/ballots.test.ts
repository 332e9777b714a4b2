import { expect, it, vi } from 'vitest';
import { eligibleTickets, votesByTicket } from '../../../src/commands/serve/ballots.js';
import { uncheckedCatalog } from '../../../src/commands/serve/open-catalog.js';
import type { LongJson } from '../../../src/commands/serve/reply.js';
import { copyOf } from '../../support/folders.js';
import { alterListed, smallMigration } from '../../support/migrations.js';

const { out, token, late, tickets } = await smallMigration();
const parsed = (json: LongJson) => JSON.parse([...json.pieces()].join(''));

function withVotesFile(change: (text: string) => string) {
  const [copy, name] = [copyOf(out), token.slice(0, 16)];
  alterListed(copy, `${name}/${name}-votes.json`, change);
  return uncheckedCatalog(copy).get(token);
}

it('reads a ballot once for all its readers, though another was read in between', () => {
  const catalog = uncheckedCatalog(out);
  const read = vi.spyOn(catalog.get(token), 'castVotes');
  const replies = [token, late, token].map((asked) => votesByTicket(catalog.get(asked)));
  expect(replies.map((reply) => parsed(reply).length)).toEqual([3, 0, 3]);
  expect(read).toHaveBeenCalledOnce();
});

it('sorts by ticket, also where more tickets start alike than one piece holds', () => {
  const ids = Array.from({ length: 250 }, (_, i) =>
    `${i % 10 ? 'ab' : '0f'}${999 - i}`.padEnd(64, '0'),
  );
  const lines = ids.map((ticket) => JSON.stringify({ token, ticket })).join(',\n');
  const proposal = withVotesFile((text) => text.replace(/(?<=\n"votes":\[\n)[^\]]*/, lines));
  expect(parsed(votesByTicket(proposal)).map(({ ticket }) => ticket)).toEqual(ids.toSorted());
});

it('parses a list of eligible tickets that is not stored as migrate writes it', () => {
  const edited = (start: string) =>
    withVotesFile((text) => text.replace('"eligibletickets":[', `$&${start}`));
  const ids = tickets.map(({ id }) => id).sort();
  expect([uncheckedCatalog(out).get(token), edited(' ')].map(eligibleTickets).map(parsed)).toEqual([
    ids,
    ids,
  ]);
  expect(() => eligibleTickets(edited('"<b>",'))).toThrow(/a ticket id/);
});
