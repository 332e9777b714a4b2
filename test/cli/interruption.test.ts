import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, it } from 'vitest';
import { interruptionLine, whileInterruptible } from '../../src/cli/interruption.js';
import { put, smallArchive } from '../support/archives.js';
import { cli } from '../support/cli.js';
import { scratch } from '../support/folders.js';
import { itOnPosix } from '../support/platform.js';

itOnPosix('Ctrl-C clears the bar, and says what was kept and how to go on', async () => {
  const { archive, flags } = smallArchive();
  const [hook, out] = [join(scratch(), 'hook.mjs'), join(scratch(), 'out')];
  put(
    hook,
    `const write = process.stderr.write.bind(process.stderr);
     process.stderr.isTTY = true;
     process.stderr.write = (text) => (write(text), text.includes('verifying') && process.kill(process.pid, 'SIGINT'));`,
  );
  const env = { TERM: 'xterm', NODE_OPTIONS: `--import ${pathToFileURL(hook).href}` };
  const { code, stdout, stderr } = await cli(
    ['migrate', archive, ...flags, '--out', out, '--jobs', '1'],
    { env },
  );
  expect([code, stdout]).toEqual([130, '']);
  expect(stderr.split('\r\x1b[K').slice(-2)).toEqual([
    expect.stringMatching(/^\[[#-]+\] verifying/),
    `Interrupted. ${out} keeps the ballots verified and the proposals written so far; run the same command again to go on.\n`,
  ]);
});

it('promises nothing of a command that keeps nothing, or has finished', async () => {
  await whileInterruptible('verify', {}, async () =>
    expect(interruptionLine()).toContain('Nothing was kept'),
  );
  expect(interruptionLine()).toBeUndefined();
});
