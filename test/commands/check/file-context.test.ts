/** For each kind of single file and each pin: a wrong value never passes, and an idle pin is refused. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { RunError, type CheckOptions } from '../../../src/index.js';
import type { PinName } from '../../../src/verdict/pins.js';
import { journalLine, LegacyServer, signMessage, writeEvidence } from '../../builder/index.js';
import { PROJECT } from '../../support/cli.js';
import { scratch } from '../../support/folders.js';
import { checked, saved } from '../../support/migrations.js';
import { CASES, censorship, exchange, server, TEXTS, ticket, vsp } from './foreign/native-cases.js';

const stored = (...names: string[]) => readFileSync(join(PROJECT, 'fixtures', ...names), 'utf8');
const [evidence, otherEvidence] = [scratch(), scratch()];
writeEvidence(server, evidence);
writeEvidence(new LegacyServer({ seed: 'another' }), otherEvidence);

const serverKey = server.identity.publicKey;
const checkpoint = stored('format-2/checkpoint.txt').trim();
const WRONG: Required<Pick<CheckOptions, PinName>> = {
  serverKey: vsp.publicKey,
  evidence: otherEvidence,
  checkpoints: [checkpoint.replace(/:.*/, `:${'a'.repeat(64)}`)],
  identity: vsp.publicKey,
  files: [saved('another file')],
  vspKey: serverKey,
  address: server.buyTicket().address,
};

const proof = stored('format-2/proof.json');
const storedEvidence = join(PROJECT, 'fixtures/format-2/migration/evidence');
const onChain = { evidence: storedEvidence, checkpoints: [checkpoint] };
const folder = join(PROJECT, 'fixtures/format-2/migration/5a41af140b0fd539');
const timestamps = readdirSync(folder).find((name) => name.endsWith('-timestamps.json'))!;
const legacyToken = 'a'.repeat(64);
const signature = signMessage(server.network, ticket, `${legacyToken}${ticket.id}1`);
const castvote = { token: legacyToken, ticket: ticket.id, votebit: '1', signature };
const voteLine = journalLine('add', { castvote, receipt: server.identity.sign(signature) });

/** Each input with the right value of every pin that it has a use for. */
const INPUTS: [string, unknown, CheckOptions][] = [
  ['a proof', proof, { serverKey: join(PROJECT, 'fixtures/identity.json'), ...onChain }],
  ['timestamps', readFileSync(join(folder, timestamps), 'utf8'), onChain],
  ['a record', CASES.record, { serverKey }],
  ['a record with an identity', CASES.record, { identity: serverKey }],
  ['comments', CASES.comments, { serverKey }],
  ['comment votes', CASES['comment votes'], { serverKey }],
  ['votes', CASES.votes, { serverKey, evidence }],
  ['a v1 record', CASES['v1 record'], { serverKey }],
  [
    'a censorship record',
    censorship(legacyToken),
    { serverKey, files: Object.values(TEXTS).map(saved) },
  ],
  ['a journal line', voteLine, { serverKey, evidence }],
  ['a signed message', CASES['signed message'], { address: ticket.address }],
  ['an exchange', exchange('now'), { vspKey: vsp.publicKey, evidence }],
  ['an exchange with an address', exchange('now'), { address: ticket.address }],
];

async function passes(input: unknown, pins: CheckOptions): Promise<boolean> {
  try {
    return (await checked(input, { network: 'simnet', ...pins })).ok;
  } catch (error) {
    if (error instanceof RunError && /does not apply to this input/.test(error.message))
      return false;
    throw error;
  }
}

describe.each(INPUTS)('%s', (_, input, right) => {
  it('passes with its own pins, and with a wrong value of no pin', async () => {
    expect(await passes(input, right)).toBe(true);
    for (const [pin, value] of Object.entries(WRONG)) {
      expect(await passes(input, { ...right, [pin]: value }), pin).toBe(false);
    }
  });
});

it('refuses a checkpoint at a height for which it has no header', async () => {
  const checkpoints = [checkpoint, `999999:${'a'.repeat(64)}`];
  const pins = { network: 'simnet', ...onChain, checkpoints } as const;
  await expect(checked(proof, pins)).rejects.toThrow(/--checkpoint does not apply/);
});

it("refuses a proof's --identity, whether or not the key can be read", async () => {
  await expect(checked(proof, { network: 'simnet', identity: serverKey })).rejects.toThrow(
    /--identity does not apply/,
  );
  await expect(
    checked(proof, { network: 'simnet', identity: 'no-such-file.json' }),
  ).rejects.toThrow(RunError);
});

it('holds a record to the pinned key, though it names an old token and a key of its own', async () => {
  const { record } = CASES.record;
  const legacytoken = record.censorshiprecord.token.padEnd(64, '0');
  const posing = {
    ...CASES.record,
    record: { ...record, legacytoken, metadata: [record.metadata[0]] },
  };
  expect(await passes(posing, { serverKey })).toBe(true);
  expect(await passes(posing, { serverKey: vsp.publicKey })).toBe(false);
  expect(await passes(posing, { network: 'mainnet' })).toBe(false);
});
