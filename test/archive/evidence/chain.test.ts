/** What `--evidence` adds to verify, migrate and check. */
import { appendFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { checkPath, migrateArchive, verifyArchive } from '../../../src/index.js';
import * as build from '../../builder/index.js';
import { alter, copyOf, readJson, scratch } from '../../support/folders.js';
import { codesOf, standardArchive, written } from '../../support/scenario.js';
import { newFolder, smallArchive } from '../../commands/lookup/setup.js';

const shardOf = (evidence: string, id: string) =>
  join(evidence, 'transactions', `${id.slice(0, 2)}.txt`);

/** One vote with a valid receipt, in a copy with no history, so that only the ticket can tell. */
function oneVote(kind: build.TicketKind, options: Partial<Tampering> = {}) {
  const server = new build.LegacyServer();
  const ticket = { ...server.buyTicket(kind), ...options.ticket };
  if (options.ticket) server.tickets.push(ticket);
  const token = server.propose({ name: 'A plan', author: server.user('alice') });
  server.authorize(token);
  server.startVote(token, { eligible: [ticket] });
  server.vote(token, ticket, 'yes', options.key?.(ticket));
  server.hour();
  const { archive, evidence, options: trust } = written(server, { git: false });
  const ballot = server.journalPath(token, 'ballot');
  if (options.change) alter(join(archive, ballot), options.change);
  const verify = (more = {}) => verifyArchive(archive, { ...trust, evidence, ...more });
  return { server, ticket, ballot, evidence, verify };
}

interface Tampering {
  key(ticket: build.Ticket): build.VotingKey | undefined;
  change(ballot: string): string;
  ticket: Pick<build.Ticket, 'id' | 'transaction'>;
}

describe("a vote's signer", () => {
  it.each(['solo', 'pool', 'tie', 'uncompressed'] as const)('is verified: %s', async (kind) => {
    const report = await oneVote(kind).verify();
    expect(codesOf(report)).toEqual([]);
    expect(report.checks.voteSigner).toMatchObject({ verified: 1, failed: 0, unverifiable: 0 });
  });

  const other = { key: (ticket: build.Ticket) => ticket.otherKey };
  const payment = build.anchorTransaction('00'.repeat(32), build.derive('funding'));
  it.each<[string, build.TicketKind, Partial<Tampering>, string]>([
    ['a flipped bit', 'solo', { change: (t) => t.replace('bit":"2', 'bit":"1') }, 'committed to'],
    ["a stranger's key", 'solo', { key: () => build.votingKey('stranger') }, 'committed to'],
    [
      'the key in its other form',
      'solo',
      { key: (t) => ({ ...t, compressed: false }) },
      'committed',
    ],
    ["the pool's smaller commitment", 'pool', other, 'committed to'],
    ['the second of two equal commitments', 'tie', other, 'committed to'],
    ["a key with the script's hash", 'script', {}, 'is to a script'],
    ['the next commitment after a script', 'script', other, 'is to a script'],
    ['no ticket', 'solo', { ticket: { id: payment.txid, transaction: payment } }, 'not a ticket'],
  ])('fails for %s, which passes without evidence', async (_, kind, tampering, cause) => {
    const { verify, ballot } = oneVote(kind, tampering);
    const blind = await verify({ evidence: undefined });
    expect(blind).toMatchObject({ ok: true, source: { history: 'none' } });
    expect(blind.checks.voteSigner).toMatchObject({ verified: 0, unverifiable: 1 });

    const report = await verify();
    expect(report.checks.voteSigner).toMatchObject({ verified: 0, failed: 1 });
    expect(report.findings.filter(({ severity }) => severity === 'error')).toMatchObject([
      { code: 'vote.wrongSigner', path: ballot, line: 1, message: expect.stringContaining(cause) },
    ]);
  });

  it('stays unchecked when the evidence lacks the ticket', async () => {
    const { verify, evidence, ticket } = oneVote('solo');
    rmSync(shardOf(evidence, ticket.id));
    const report = await verify();
    expect(report.ok).toBe(true);
    expect(report.checks.voteSigner).toMatchObject({ verified: 0, reasons: { notInEvidence: 1 } });
    expect(codesOf(await verify({ require: ['voteSigner'] }))).toEqual(['check.required']);
  });
});

describe('a corrupt line of evidence', () => {
  it.each<[string, (text: string) => string, string]>([
    [
      'a changed commitment',
      (t) => t.replace(/6a1e./, (s) => (s === '6a1e0' ? '6a1e1' : '6a1e0')),
      'hashes to',
    ],
    ['missing bytes', (t) => t.replace(/..\n/, '\n'), 'cut short'],
    ['a file that ends early', (t) => t.slice(0, -31), 'cut short'],
    ['more bytes', (t) => t.replace('\n', '00\n'), 'bytes follow'],
    ['no hex', (t) => t.replace(' ', ' zz'), 'in hex'],
  ])('is an error and verifies nothing: %s', async (_, damage, cause) => {
    const { verify, evidence, ticket } = oneVote('solo');
    alter(shardOf(evidence, ticket.id), damage);
    const report = await verify();
    expect(report.checks.voteSigner).toMatchObject({ verified: 0, failed: 0, unverifiable: 1 });
    expect(report.findings.filter(({ severity }) => severity === 'error')).toMatchObject([
      { code: 'evidence.invalid', line: 1, message: expect.stringContaining(cause) },
    ]);
  });

  it("cannot make a forger's own ticket pass for the real one", async () => {
    const forger = build.makeTicket(new build.LegacyServer().network, 'forger', 'solo');
    const { verify, evidence, ticket } = oneVote('solo', { key: () => forger });
    alter(shardOf(evidence, ticket.id), () => `${ticket.id} ${forger.transaction.prefix}\n`);
    const report = await verify();
    expect(codesOf(report)).toEqual(['evidence.invalid']);
    expect(report.checks.voteSigner.verified).toBe(0);
  });

  it('does not spoil the lines around it', async () => {
    const { verify, evidence, ticket } = oneVote('solo');
    alter(shardOf(evidence, ticket.id), (text) => `rubbish\n${text}`);
    appendFileSync(shardOf(evidence, ticket.id), ticket.id);
    const report = await verify();
    expect(report.findings.filter(({ code }) => code === 'evidence.invalid')).toHaveLength(2);
    expect(report.checks.voteSigner.verified).toBe(1);
  });
});

it("fails an anchor whose transaction's OP_RETURN holds another root", async () => {
  const { server, options } = smallArchive();
  const anchor = server.anchors[0]!;
  const real = anchor.confirmation!.transaction;
  const other = build.anchorTransaction('11'.repeat(32), build.derive('funding'));
  const moreEvidence = [build.evidenceLine(other)];
  const { archive, evidence } = build.writeAll(server, scratch(), { git: false, moreEvidence });
  const verify = (more = {}) => verifyArchive(archive, { ...options, evidence, ...more });
  expect((await verify()).checks.anchorTransaction).toMatchObject({ verified: 2, failed: 0 });

  for (const path of ['anchor_audit_trail.txt', `anchors/${anchor.root}`]) {
    alter(join(archive, path), (text) => text.replaceAll(real.txid, other.txid));
  }
  expect((await verify({ evidence: undefined })).ok).toBe(true);
  const report = await verify();
  expect(codesOf(report)).toEqual(['anchor.transaction']);
  expect(report.checks.anchorTransaction).toMatchObject({ verified: 1, failed: 1 });
});

it('replays likes by user with evidence, and by key without', async () => {
  const { archive, evidence, options, tokens, truth } = standardArchive({ git: false });
  const { scoresByKey, scoresByUser } = truth.proposals[tokens.discussed]!;
  expect([scoresByKey[4]!.up, scoresByUser[4]!.up]).toEqual([2, 0]);
  for (const [folder, up] of [
    [undefined, 2],
    [evidence, 0],
  ] as const) {
    const out = newFolder();
    await migrateArchive(archive, {
      ...options,
      out,
      evidence: folder,
      tokens: [tokens.discussed],
    });
    const name = tokens.discussed.slice(0, 16);
    const { comments } = readJson(out, name, `${name}-comments.json`);
    expect(comments[3]).toMatchObject({ commentid: 4, upvotes: up });
  }
});

it('lets check repeat it all from a migration alone', async () => {
  const { archive, evidence, options, voters } = smallArchive();
  const out = newFolder();
  await migrateArchive(archive, { ...options, evidence, out });
  for (const folder of [archive, evidence]) rmSync(folder, { recursive: true });
  const result = await checkPath(out, options);
  expect(codesOf(result)).toEqual([]);
  expect(result.checks).toMatchObject({
    voteSigner: { verified: 17, unverifiable: 0 },
    anchorTransaction: { verified: 2, unverifiable: 0 },
  });

  const damaged = copyOf(out);
  alter(shardOf(join(damaged, 'evidence'), voters[0]!.id), (text) => text.replace(/0\n/, '1\n'));
  const second = await checkPath(damaged, options);
  expect(codesOf(second)).toContain('evidence.invalid');
  expect(second.checks.voteSigner).toMatchObject({ verified: 15, unverifiable: 2 });
});
