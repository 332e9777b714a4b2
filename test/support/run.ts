/** Runs a command's handler in this process, which is several times cheaper than starting it. */
import { vi } from 'vitest';
import yargs from 'yargs';
import { checkCommand } from '../../src/cli/commands/check.js';
import { migrateCommand } from '../../src/cli/commands/migrate.js';
import { verifyCommand } from '../../src/cli/commands/verify.js';
import { fail } from '../../src/cli/exit.js';

export async function run(args: string[], env: Record<string, string> = {}) {
  const printed = { stdout: '', stderr: '' };
  const spies = (['stdout', 'stderr'] as const).map((name) =>
    vi.spyOn(process[name], 'write').mockImplementation((text) => Boolean((printed[name] += text))),
  );
  for (const [name, value] of Object.entries({ GITHUB_ACTIONS: '', ...env }))
    vi.stubEnv(name, value);
  try {
    await yargs([...args, '--jobs', '1'])
      .parserConfiguration({ 'greedy-arrays': false })
      .command([verifyCommand, migrateCommand, checkCommand] as never)
      .strict()
      .fail(false)
      .parseAsync();
  } catch (error) {
    fail(error, false);
  }
  for (const spy of spies) spy.mockRestore();
  vi.unstubAllEnvs();
  const code = process.exitCode;
  process.exitCode = undefined;
  return { code, ...printed };
}
