import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { CLI } from '../support/cli.js';
import { readJson, scratch } from '../support/folders.js';
import { smallMigration } from '../support/migrations.js';
import { itOnPosix } from '../support/platform.js';
import { run } from '../support/run.js';

const { archive, flags, out, token, evidence } = await smallMigration();
const verify = ['verify', archive, ...flags];
const file = join(scratch(), 'report.json');
await run([...verify, '--report', file]);
const report = readFileSync(file, 'utf8');

it.each([['--json'], ['--report', '-'], ['--report', '/dev/stdout'], ['--json', '--report', '-']])(
  '%s %s puts the report on stdout, and the summary on stderr',
  async (...more) => {
    const { code, stdout, stderr } = await run([...verify, ...more], {
      GITHUB_ACTIONS: 'true',
      GITHUB_STEP_SUMMARY: '',
    });
    expect([code, stdout]).toEqual([0, report]);
    expect(stderr).toContain('No errors found');
  },
);

it('does so for the commands that write, beside a file, and for JUnit', async () => {
  const [folder, copy] = [join(scratch(), 'out'), join(scratch(), 'copy.json')];
  const { stdout } = await run([
    'migrate',
    archive,
    ...flags,
    '--out',
    folder,
    '--json',
    '--report',
    copy,
  ]);
  expect([stdout, readFileSync(copy, 'utf8')]).toEqual([report, report]);
  expect((await run([...verify, '--junit', '-'])).stdout).toMatch(/^<\?xml[^]*<\/testsuites>\s*$/);
});

it('does so for prove', async () => {
  const prove = ['prove', out, token, '--file', 'index.md', '--network', 'simnet'];
  const proof = join(scratch(), 'proof.json');
  for (const more of [
    ['--json', '--out', proof],
    ['--out', '-'],
    ['--report', '/dev/stdout'],
  ]) {
    expect(JSON.parse((await run([...prove, ...more])).stdout)).toEqual(readJson(proof));
  }
});

it.each([['--json'], ['--report', '-']])('does so for lookup %s', async (...more) => {
  const { stdout } = await run(['lookup', archive, ...flags, '--evidence', evidence, ...more]);
  expect(JSON.parse(stdout)).toMatchObject({ ok: true, tickets: { missing: 0 } });
});

itOnPosix('writes to a pipe that has no path', () => {
  const script = '"$@" --jobs 1 --report /dev/fd/3 3>&1 >/dev/null 2>&1 | cat';
  const args = ['-c', script, 'sh', process.execPath, CLI, ...verify];
  expect(execFileSync('sh', args, { encoding: 'utf8' })).toBe(report);
});
