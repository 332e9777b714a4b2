/** Each kind of input exits 0 under its own pins, and under a wrong value of none of them. */
import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { derive, Identity, LegacyServer, writeEvidence } from '../builder/index.js';
import { copyOf, scratch } from '../support/folders.js';
import { saved } from '../support/migrations.js';
import { run } from '../support/run.js';
import { formsOf } from './forms.js';

const forms = formsOf();
const { server, token, checkpoint, pins } = forms;
const signer = new Identity(derive('signer'));
const folder = await forms.migrate({ identity: saved(signer.identityFile()) });

/** Another server's transactions, with the users and headers that would pass. */
const [otherEvidence, strangers] = [copyOf(pins.evidence), scratch()];
const stranger = new LegacyServer({ seed: 'stranger' });
stranger.hour();
writeEvidence(stranger, strangers);
rmSync(join(otherEvidence, 'transactions'), { recursive: true });
cpSync(join(strangers, 'transactions'), join(otherEvidence, 'transactions'), { recursive: true });

const KEYS = { '--network': 'simnet', '--server-key': server.identity.publicKey };
const EVIDENCE = { ...KEYS, '--evidence': pins.evidence };
const BLOCKS = { ...EVIDENCE, '--checkpoint': checkpoint };
const HISTORY = { ...BLOCKS, '--expect-commit': server.repository.head };

const INPUTS: [string, string[], Record<string, string>][] = [
  ['an archive', ['verify', forms.archive], HISTORY],
  ['a data folder', ['verify', forms.dataFolder()], HISTORY],
  ['a migrated folder', ['check', folder], { ...HISTORY, '--identity': signer.publicKey }],
  ['a selection of a migrated folder', ['verify', folder, '--token', token], HISTORY],
  ['a proof', ['check', await forms.prove('ballot')], BLOCKS],
  ['a foreign file', ['check', forms.lines('ballot')], EVIDENCE],
];

const UNUSED = 'does not apply to this input';
/** With the words that name the fault, so that no case passes by failing for another cause. */
const WRONG: [string, string, RegExp][] = [
  ['--network', 'testnet3', /simnet/],
  ['--server-key', signer.publicKey, /receipt\.wrongKey|the server key/],
  ['--evidence', otherEvidence, RegExp(`evidence\\.mismatch|--evidence ${UNUSED}`)],
  [
    '--checkpoint',
    checkpoint.replace(/:.*/, `:${'a'.repeat(64)}`),
    RegExp(`evidence\\.block|--checkpoint ${UNUSED}`),
  ],
  ['--expect-commit', 'a'.repeat(40), /history\.unexpectedCommit/],
];
const WRONG_FOR_CHECK: typeof WRONG = [
  ['--identity', server.identity.publicKey, RegExp(`output\\.keyMismatch|--identity ${UNUSED}`)],
  ['--file', saved('another file'), RegExp(`--file ${UNUSED}`)],
  ['--vsp-key', signer.publicKey, RegExp(`--vsp-key ${UNUSED}`)],
  ['--address', server.tickets[5].address, RegExp(`--address ${UNUSED}`)],
];

describe.each(INPUTS)('%s', (_, command, right) => {
  const runWith = (flags: object) => run([...command, ...Object.entries(flags).flat()]);

  it('exits 0 under its own pins', async () => {
    expect(await runWith(right)).toMatchObject({ code: 0 });
  });

  it.each([...WRONG, ...(command[0] === 'check' ? WRONG_FOR_CHECK : [])])(
    'does not with a wrong %s',
    async (flag, value, fault) => {
      const { code, stdout, stderr } = await runWith({ ...right, [flag]: value });
      expect([1, 2]).toContain(code);
      expect(stdout + stderr).toMatch(fault);
    },
  );
});
