/** A stored report is held to its format and its numbers, not to today's list of checks. */
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { checkPath, migrateArchive } from '../../../src/index.js';
import { LegacyServer } from '../../builder/index.js';
import { copyOf, scratch } from '../../support/folders.js';
import { codesOf, written } from '../../support/scenario.js';
import { editJson, reseal } from '../../support/forgery/copy-alterations.js';
import { buildWorld } from '../../support/forgery/world.js';

const { server, tokens, options, archive, evidence } = buildWorld();
const MADE_UP = 'f'.repeat(64);
type Edit = Parameters<typeof editJson>[2];

async function migrated(from: string, more = {}): Promise<string> {
  const out = scratch();
  await migrateArchive(from, { ...options, out, ...more });
  return out;
}

function checkEdited(folder: string, report: Edit, manifest: Edit = () => 0, more = {}) {
  const copy = copyOf(folder);
  editJson(copy, 'report.json', report);
  editJson(copy, 'manifest.json', manifest);
  reseal(copy);
  return checkPath(copy, { ...options, ...more });
}

const voteOf = (report, token: string) => report.proposals.find((p) => p.token === token).vote;
const swap: Edit = (report) => {
  voteOf(report, tokens.winner).outcome = 'rejected';
  voteOf(report, tokens.loser).outcome = 'approved';
};
const whole = await migrated(archive);

describe('a made-up entry in leftOut', () => {
  const leaveOut = (reason: string) => (manifest) =>
    manifest.leftOut.push({ token: MADE_UP, reason });
  const backUp: Edit = (report) => {
    report.ok = false;
    report.proposals.push({ ...report.proposals[0], token: MADE_UP, hasErrors: true });
    report.findings.push({ code: 'history.added', severity: 'error', token: MADE_UP, message: '' });
  };

  it.each(['errors', 'collision', 'unavailable', 'notSelected'])(
    'for %s frees no outcome',
    async (reason) => {
      expect(codesOf(await checkEdited(whole, swap, leaveOut(reason)))).toEqual([
        'output.modified',
      ]);
    },
  );

  it.each(['errors', 'unavailable', 'notSelected'])('for %s frees no total', async (reason) => {
    const result = await checkEdited(
      whole,
      (report) => (report.counts.votes = 999),
      leaveOut(reason),
    );
    expect(codesOf(result)).toEqual(['output.modified']);
  });

  it('that the report backs leaves the report unchecked, and fails a pinned commit', async () => {
    const { checks, statements } = await checkEdited(whole, backUp, leaveOut('errors'));
    expect(checks.output?.reasons).toEqual({ unconfirmable: 1 });
    expect(statements).toContain('Left out     1 proposal');
    const pin = { expectCommit: server.repository.head };
    expect(codesOf(await checkEdited(whole, backUp, leaveOut('errors'), pin))).toEqual([
      'history.added',
      'history.unpinned',
      'output.modified',
    ]);
  });
});

it.each<[string, Edit, string]>([
  ['a key added', (report) => (report.audited = true), 'output.invalid'],
  [
    'a key added to a vote',
    (report) => (voteOf(report, tokens.plan).winner = true),
    'output.invalid',
  ],
  ['a check added', (report) => (report.checks.notary = report.checks.merkle), 'output.invalid'],
  ['a finding removed', (report) => report.findings.pop(), 'output.modified'],
  ['a finding repeated', (report) => report.findings.push(report.findings[0]), 'output.modified'],
  [
    'a later finding made up',
    (report) =>
      report.findings.push({ code: 'censor.unknownAdmin', severity: 'note', message: '' }),
    'output.modified',
  ],
  ['a finding moved', (report) => (report.findings[0].line = 23), 'output.modified'],
  [
    'an outcome withdrawn',
    (report) => (voteOf(report, tokens.plan).outcome = 'undetermined'),
    'output.modified',
  ],
])('a report with %s fails', async (_, edit, code) => {
  expect(codesOf(await checkEdited(whole, edit))).toEqual([code]);
});

it('matches several findings of one code on one line', async () => {
  const busy = new LegacyServer();
  const token = busy.propose({ name: 'Plan', author: busy.user('alice') });
  for (const action of ['authorize', 'revoke', 'authorize'] as const) {
    busy.authorize(token, { action, by: busy.admin });
    busy.hour();
  }
  const { ok, findings } = await checkPath(await migrated(written(busy).archive), options);
  expect([ok, findings.map(({ code }) => code)]).toEqual([
    true,
    Array(3).fill('authorization.otherKey'),
  ]);
});

it('passes a report in other words, and with other severities', async () => {
  const reword: Edit = ({ findings }) => {
    expect(findings).not.toEqual([]);
    for (const finding of findings)
      Object.assign(finding, { message: '"other" 42', severity: 'warning' });
  };
  const { findings, checks } = await checkEdited(whole, reword);
  expect([findings, checks]).toMatchObject([
    (await checkPath(whole, options)).findings,
    { output: { unverifiable: 0 } },
  ]);
});

it('cannot claim checks that its run had no evidence or key for', async () => {
  const claim = (name: string) => (report) => {
    const { unverifiable, corroborated } = report.checks[name];
    report.checks[name] = {
      verified: unverifiable,
      failed: 0,
      unverifiable: 0,
      corroborated: corroborated && 0,
    };
  };
  expect((await checkPath(whole, { ...options, evidence })).ok).toBe(true);
  expect((await checkEdited(whole, claim('voteSigner'), undefined, { evidence })).ok).toBe(false);
  const keyless = await migrated(archive, { serverKey: undefined });
  expect((await checkPath(keyless, options)).ok).toBe(true);
  expect((await checkEdited(keyless, claim('receipt'))).ok).toBe(false);
  const failAll: Edit = ({ checks }) =>
    (checks.receipt = { verified: 0, failed: checks.receipt.unverifiable, unverifiable: 0 });
  expect((await checkEdited(keyless, failAll)).ok).toBe(false);
});

it('leaves unchecked, and says so, an outcome whose rival is not in the folder', async () => {
  const result = await checkPath(await migrated(archive, { tokens: [tokens.winner] }), options);
  expect([result.ok, result.checks.output?.unverifiable]).toEqual([true, 1]);
  expect(result.findings.find(({ code }) => code === 'output.partial')?.message).toContain(
    'outcomes',
  );
});

describe('the report of an earlier release', () => {
  function oddServer() {
    const odd = new LegacyServer();
    const [alice, tickets] = [odd.user('alice'), odd.buyTickets(3)];
    const token = odd.propose({ name: 'Plan', author: alice });
    odd.censor(token, odd.comment(token, alice, 'Spam.'), 'Spam', odd.user('moderator'));
    odd.authorize(token);
    odd.startVote(token, { eligible: tickets.slice(1) });
    for (const ticket of tickets) odd.vote(token, ticket, 'yes');
    odd.hour();
    return { odd, token };
  }

  it('may lack a later finding, and have an error for which history now vouches', async () => {
    const { odd, token } = oddServer();
    const asItWas: Edit = (report) => {
      expect(report.findings.map(({ code }) => code)).toEqual([
        'vote.outsideSnapshot',
        'censor.unknownAdmin',
      ]);
      report.findings = [{ ...report.findings[0], code: 'vote.ineligible', severity: 'error' }];
      [report.ok, report.proposals[0].hasErrors] = [false, true];
    };
    const folder = await migrated(written(odd).archive);
    const result = await checkEdited(folder, asItWas, (manifest) =>
      manifest.withErrors.push(token),
    );
    expect([codesOf(result), result.checks.output?.unverifiable]).toEqual([[], 0]);
  });

  it('may decide a runoff that is now in doubt', async () => {
    const late = buildWorld().server;
    late.propose({ name: 'Late', author: late.user('bob'), linkTo: tokens.rfp });
    const folder = await migrated(written(late, { git: false }).archive);
    editJson(folder, 'report.json', (report) => {
      report.findings = report.findings.filter(({ code }) => code !== 'runoff.undetermined');
      voteOf(report, tokens.winner).outcome = 'approved';
    });
    reseal(folder);
    const { ok, checks } = await checkPath(folder, options);
    expect([ok, checks.output?.unverifiable]).toEqual([true, 1]);
  });

  it('does not hide a forgery that its release missed', async () => {
    const { archive: forged } = written(server, { git: false });
    const path = server.journalPath(tokens.plan, 'ballot');
    const [line] = server.read(path).split(/(?<=\n)/);
    appendFileSync(join(forged, path), line.replace(server.tickets[0].id, server.tickets[9].id));
    const silence: Edit = (report) => {
      report.findings = report.findings.filter(({ severity }) => severity !== 'error');
      report.ok = true;
      for (const proposal of report.proposals) proposal.hasErrors = false;
    };
    const folder = await migrated(forged, { allowErrors: true });
    const result = await checkEdited(folder, silence, (manifest) => (manifest.withErrors = []));
    expect(codesOf(result)).toContain('signature.reused');
  });
});
