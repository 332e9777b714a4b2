import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { loadEngine } from '../../src/crypto/engine.js';
import { NETWORKS } from '../../src/decred/networks.js';
import { attempt, FormatError } from '../../src/findings/errors.js';
import { linesOf, parseBallotLine } from '../../src/legacy/journal.js';
import { parseSnapshot } from '../../src/legacy/streams.js';
import { splitUsualSnapshot } from '../../src/legacy/ticket-list.js';
import { readUsualVote } from '../../src/legacy/usual-vote.js';
import { castVotesText } from '../../src/tstore/votes.js';
import { MARK } from '../../src/checks/vote/ballot.js';
import { checkVoteSignatures } from '../../src/checks/vote/signatures.js';
import { TicketTable } from '../../src/checks/vote/ticket-table.js';
import { LegacyServer, snapshotStream } from '../builder/index.js';

const server = new LegacyServer();
const tickets = server.buyTickets(3);
const ids = tickets.map(({ id }) => id).sort();
const vote = server.signedBallotLine('ab'.repeat(32), ids[0], '2', tickets[0]).trimEnd();
const snapshot = snapshotStream(1000, 10, ids);

/** Up to two bytes replaced, inserted or removed. */
function damaged(text: string) {
  const edit = fc.tuple(fc.nat(text.length), fc.nat(1), fc.constantFrom('', ...'"\\,]}aF0 \xe9'));
  return fc
    .array(edit, { maxLength: 2 })
    .map((edits) =>
      edits.reduce((t, [at, cut, put]) => t.slice(0, at) + put + t.slice(at + cut), text),
    );
}

/** A leading space sends a text to the general parser. */
function expectAgreement(text: string, parse: (bytes: Buffer) => unknown) {
  const [fast, general] = [text, ` ${text}`].map((form) =>
    attempt(() => parse(Buffer.from(form, 'latin1'))),
  );
  if (general instanceof FormatError) expect(fast).toBeInstanceOf(FormatError);
  else expect(fast).toEqual(general);
}

describe('the usual layouts', () => {
  it('are recognised, and only as the server wrote them', () => {
    const isUsual = (text: string) =>
      readUsualVote(Buffer.from(text), { start: 0, end: text.length }) !== undefined;
    expect([isUsual(vote), isUsual(` ${vote}`)]).toEqual([true, false]);
    expect(splitUsualSnapshot(Buffer.from(snapshot))?.tickets.ids()).toEqual(ids);
    expect(splitUsualSnapshot(Buffer.from(` ${snapshot}`))).toBeUndefined();
  });

  it('give a damaged vote the meaning that the general parser gives it', () => {
    const parse = (bytes: Buffer) =>
      parseBallotLine(bytes, { number: 1, start: 0, end: bytes.length });
    fc.assert(
      fc.property(damaged(vote), (text) => expectAgreement(text, parse)),
      { seed: 3, numRuns: 3000, unbiased: true },
    );
  });

  it('give a damaged snapshot the meaning that the general parser gives it', () => {
    const parse = (bytes: Buffer) => ({ ...parseSnapshot(bytes) });
    fc.assert(
      fc.property(damaged(snapshot), (text) => expectAgreement(text, parse)),
      { seed: 3, numRuns: 3000, unbiased: true },
    );
  });

  it("give a damaged vote's signatures the verdicts that the general parser gives them", async () => {
    const trust = {
      engine: await loadEngine('native'),
      network: NETWORKS.simnet,
      serverKey: server.identity.publicKey,
    };
    const check = (bytes: Buffer) => checkVoteSignatures(trust, bytes);
    const wide = server
      .signedBallotLine('ab'.repeat(32), ids[0], 'f'.repeat(16), tickets[0])
      .trimEnd();
    const lines = fc.oneof(damaged(vote), damaged(wide));
    fc.assert(
      fc.property(lines, (text) => expectAgreement(text, check)),
      { seed: 3, numRuns: 500, unbiased: true },
    );
  });

  it('give each vote its own token, ticket and bit, whatever the line before had', () => {
    const tokens = ['ab'.repeat(32), 'ab'.repeat(32), `${'ab'.repeat(31)}ac`, 'ab'.repeat(32)];
    const due = tokens.map((token, i) => [token, ids[i % 3], ['2', '0a1', 'f'.repeat(16)][i % 3]]);
    const ballot = Buffer.from(
      due.map(([token, id, bit]) => server.signedBallotLine(token, id, bit, tickets[0])).join(''),
    );
    const table = new TicketTable();
    const found = [...linesOf(ballot)].map((line) => {
      const claim = readUsualVote(ballot, line);
      return claim && [claim.token, table.idOf(table.add(claim.ticket)), claim.voteBit];
    });
    expect(found).toEqual(due);
  });

  it('give a vote the v2 text that the general parser gives it', () => {
    const columns = {
      signatures: new Uint8Array(21).fill(1),
      marks: Uint8Array.of(MARK.first),
      times: Float64Array.of(1_600_000_000),
    };
    const render = (bytes: Buffer) => castVotesText({ ...columns, bytes }, NETWORKS.simnet);
    expect(JSON.parse(render(Buffer.from(vote)).slice(1))).toMatchObject({ ticket: ids[0] });
    fc.assert(
      fc.property(damaged(vote), (text) => expectAgreement(text, render)),
      { seed: 3, numRuns: 500, unbiased: true },
    );
  });

  it("put a snapshot's tickets, and no others, in a table", () => {
    const table = TicketTable.of(parseSnapshot(Buffer.from(snapshot)).tickets);
    expect([...ids, '0'.repeat(64)].map((id) => table.find(id))).toEqual([0, 1, 2, undefined]);
  });
});
