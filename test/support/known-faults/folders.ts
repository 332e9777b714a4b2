/** Data folders and migrated folders. */
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import {
  Chain,
  evidenceLine,
  git,
  LegacyServer,
  statusChange,
  stoppedServerScenario,
  writeBranches,
  writeEvidence,
} from '../../builder/index.js';
import { RECORD_STATUS } from '../../builder/proposal.js';
import { put } from '../archives.js';
import { PROJECT } from '../cli.js';
import { writtenDataFolder } from '../data-folders.js';
import { copyOf, filesIn, scratch } from '../folders.js';
import { MockDcrtime } from '../mock-dcrtime.js';
import { run } from '../run.js';
import { spoil } from './input.js';

export const FIXTURES = join(PROJECT, 'fixtures');
export const STORED_FLAGS = [
  '--network',
  'simnet',
  '--server-key',
  join(FIXTURES, 'identity.json'),
];

function addBranches(unvetted: string, names: string[]): void {
  const branches = names.map((token) => ({ token, base: 'refs/heads/master^0', branch: [] }));
  writeBranches(unvetted, branches);
}

export function damagedDataFolder() {
  const { server, tokens } = stoppedServerScenario();
  for (const text of ['Third', 'Fourth', 'Fifth']) server.edit(tokens.edited, { text });
  const { branch } = server.proposal(tokens.edited);
  // Only their commits tell these findings apart, and the last has none.
  const general = `${tokens.edited}/1/00.metadata.txt`;
  for (const { changes } of branch) changes[general] = spoil(String(changes[general]));
  branch[0].changes[`${tokens.edited}/1/payload/index.md`] = 'Altered before its edit';
  const halfway = server.proposal(server.submit({ name: 'Half published', author: server.admin }));
  const status = halfway.iterate(RECORD_STATUS.vetted, server.now);
  const message = `Update record status ${halfway.token} published`;
  status[halfway.path('02.metadata.txt')] = statusChange(
    server.signing(halfway.token, server.admin),
    2,
    4,
  );
  halfway.branch.push({ message, changes: status, time: server.now });
  halfway.status = RECORD_STATUS.unvetted;
  const { home, vetted, unvetted, journals, flags } = writtenDataFolder(server);
  const strangers = Array.from({ length: 1001 }, (_, i) => `stranger${i}`);
  addBranches(unvetted, [`${tokens.voted}_tmp`, 'a'.repeat(64), ...strangers]);
  git(unvetted, 'symbolic-ref', 'HEAD', `refs/heads/${tokens.edited}`);
  put(join(journals, tokens.voted, 'commentid.txt'), '5\n');
  put(join(journals, 'notes.txt'), 'Notes');
  rmSync(vetted, { recursive: true });
  return { args: ['verify', home, ...flags, '--include-unpublished'], unvetted, tokens };
}

export function vettedAlone() {
  const { server, tokens } = stoppedServerScenario();
  server.flush();
  const { vetted, journals, flags } = writtenDataFolder(server);
  return { args: ['verify', vetted, ...flags], journals, tokens };
}

async function submittedMigration() {
  const [folder, dcrtime] = [
    copyOf(join(FIXTURES, 'format-2/migration')),
    await MockDcrtime.start(),
  ];
  const args = ['anchor', folder, ...STORED_FLAGS, '--dcrtime', dcrtime.url];
  await run(args);
  dcrtime.confirm();
  return { args, folder, dcrtime };
}

export async function refusedRenewal() {
  const { args, folder, dcrtime } = await submittedMigration();
  dcrtime.distort = (reply) => reply.replace(/"merkleroot":"\w{8}/g, '"merkleroot":"00000000');
  put(join(folder, 'notes.txt'), 'Notes');
  return { args };
}

export async function backdatedRenewal() {
  const { args, folder, dcrtime } = await submittedMigration();
  await run(args);
  const [[{ transaction, time }], chain] = [dcrtime.flushes, new Chain()];
  chain.mine(transaction, time + 86_400);
  const evidence = scratch();
  const stored = join(folder, 'evidence/transactions');
  const known = filesIn(stored).map((name) => readFileSync(join(stored, name), 'utf8'));
  const lines = [...known, evidenceLine(transaction)];
  writeEvidence(new LegacyServer({ chain: chain.settle() }), evidence, lines);
  const pins = ['--evidence', evidence, '--checkpoint', chain.checkpoint];
  return { args: ['check', folder, ...STORED_FLAGS, ...pins], folder, time };
}
