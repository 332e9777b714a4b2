import { expect, it } from 'vitest';
import type { Finding } from '../../src/findings/finding.js';
import { Ledger } from '../../src/findings/ledger.js';
import { statement } from '../../src/findings/statement.js';
import type { ArchiveExamination } from '../../src/verdict/examination.js';
import { resolvePins, type PinOptions } from '../../src/verdict/pins.js';
import {
  checkResultOf,
  factualReport,
  reportOf,
  withholdFindings,
} from '../../src/verdict/verdict.js';
import { codesIn, COMMIT, factsWith, KEY, ledgerWith } from './examinations.js';

const pinsWith = (options: PinOptions = {}) => resolvePins({ network: 'simnet', ...options });
const pins = await pinsWith();
const PRIVATE = 'a'.repeat(64);

/** Of an archive, and of a single file. */
function resultsOf(own = pins, changes: Partial<ArchiveExamination> = {}) {
  const examination = { ledgers: [], usedPins: [], ...changes };
  return [
    () => checkResultOf(own, 'migration', { archive: factsWith(), ...examination }),
    () => checkResultOf(own, 'proof', examination),
  ];
}
const verdictsOf = (...args: Parameters<typeof resultsOf>) =>
  resultsOf(...args)
    .map((result) => result())
    .map(({ ok, findings }) => [ok, ...codesIn(findings)].join());

it.each<[Partial<ArchiveExamination>, string]>([
  [{ ledgers: [ledgerWith(['runoff.tie'])] }, 'true,runoff.tie'],
  [
    { ledgers: [ledgerWith(['voteStart.missing', 'runoff.tie'])] },
    'false,runoff.tie,voteStart.missing',
  ],
  [{ supportingLedgers: [ledgerWith(['voteStart.missing'])] }, 'false,voteStart.missing'],
  [{ withheldLedgers: [ledgerWith(['voteStart.missing'], PRIVATE)] }, 'false,unpublished.error'],
])('is ok exactly if there is no error: %#', (examination, verdict) => {
  expect(verdictsOf(pins, examination)).toEqual([verdict, verdict]);
});

it('fails a doubt that nothing settled, and takes back its verdict', () => {
  const ledger = new Ledger();
  const overturn = () => void ledger.overturn('comment', 'verified');
  ledger.verified('comment');
  ledger.doubt({ code: 'signature.shared', message: '', overturn });
  expect(resultsOf(pins, { ledgers: [ledger] })[1]()).toMatchObject({
    ok: false,
    checks: { comment: { verified: 0, failed: 1 } },
  });
});

it('holds every input against the expected commit', async () => {
  const unexpected = 'false,history.unexpectedCommit';
  expect(verdictsOf(await pinsWith({ expectCommit: COMMIT }))).toEqual(['true', unexpected]);
  expect(verdictsOf(await pinsWith({ expectCommit: 'abcdef1' }))).toEqual([unexpected, unexpected]);
});

it('fails a required check, unless the run has yet to make it', async () => {
  const requiring = await pinsWith({ require: ['renewal'] });
  expect(verdictsOf(requiring)).toEqual(['false,check.required', 'false,check.required']);
  expect(verdictsOf(requiring, { postponedChecks: ['renewal'] })).toEqual(['true', 'true']);
});

it('refuses a pin that nothing used, unless a single file has failed anyway', async () => {
  const keyed = await pinsWith({ serverKey: KEY, checkpoints: [`1:${KEY}`] });
  for (const result of resultsOf(keyed))
    expect(result).toThrow('--server-key does not apply to this input: nothing');
  for (const result of resultsOf(keyed, { usedPins: ['serverKey'] }))
    expect(result).toThrow('--checkpoint does not apply to this input: no block');
  expect(verdictsOf(keyed, { usedPins: ['serverKey', 'checkpoints'] })).toEqual(['true', 'true']);
  const [archive, file] = resultsOf(keyed, { ledgers: [ledgerWith(['file.missing'])] });
  expect(archive).toThrow('does not apply');
  expect(file().ok).toBe(false);
});

it("says that an archive looks like another network's", () => {
  const archive = factsWith({ impliedMaturities: [256] });
  const report = reportOf(pins, { archive, ledgers: [], usedPins: [] });
  expect(codesIn(report.findings)).toEqual(['check.wrongTrust']);
});

it('gives the facts without the demands, for comparing', async () => {
  const demanding = await pinsWith({ require: ['renewal'], serverKey: KEY });
  const okWith = (...ledgers: Ledger[]) =>
    factualReport(demanding, { archive: factsWith(), ledgers, usedPins: [] }).ok;
  expect([okWith(), okWith(ledgerWith(['runoff.tie', 'file.missing']))]).toEqual([true, false]);
});

it('says what the verdict rests on', async () => {
  const own = await pinsWith({ serverKey: KEY, skip: ['voteSigner', 'receipt'] });
  const [archive, statements] = [factsWith({ evidence: 'carried' }), [statement('Key', 'yours')]];
  expect(resultsOf(own, { archive, statements, usedPins: ['serverKey'] })[0]()).toMatchObject({
    kind: 'migration',
    source: { commit: COMMIT, network: 'simnet', serverKey: KEY },
    basis: { evidence: 'carried', skipped: ['receipt', 'voteSigner'] },
    statements: [expect.stringMatching(/^Key +yours$/)],
    details: statements,
  });
  expect(resultsOf()[0]()).toMatchObject({ source: { serverKey: null }, statements: [] });
});

it.each([
  [null, [], 'none'],
  [COMMIT, [], 'complete'],
  [COMMIT, ['live', 'unpublished'], 'complete'],
  [COMMIT, ['incompleteHistory'], 'partial'],
  [COMMIT, ['live', 'unpublished', 'notInCopy'], 'partial'],
] as const)('calls the history of %s with %j unchecked %s', (commit, reasons, extent) => {
  const ledger = new Ledger();
  for (const reason of reasons) ledger.unverifiable('history', reason);
  const examination = { archive: factsWith({ commit }), ledgers: [ledger], usedPins: [] };
  expect(reportOf(pins, examination).source.history).toBe(extent);
});

const finding = (severity: string, fields: object) =>
  ({ code: 'file.missing', severity, message: '', ...fields }) as Finding;

it('counts, and never shows, the findings that name a private record in any way', () => {
  const shown = finding('error', { token: 'c'.repeat(64) });
  const findings = [
    shown,
    finding('error', { token: PRIVATE, count: 5 }),
    finding('error', { path: `${PRIVATE.slice(0, 16)}/record.json` }),
    finding('warning', { message: `it links to ${PRIVATE}` }),
    finding('note', { token: PRIVATE }),
  ];
  expect(withholdFindings(findings, ['b'.repeat(64), PRIVATE])).toMatchObject([
    shown,
    { code: 'unpublished.error', severity: 'error', message: expect.stringContaining('6 errors') },
    { code: 'unpublished.warning', message: expect.stringContaining('1 warning;') },
  ]);
  expect(withholdFindings([shown], [PRIVATE])).toEqual([shown]);
});
