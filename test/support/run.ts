/** Runs a command's handler in this process, which is several times cheaper than starting it. */
import { vi } from 'vitest';
import { COMMANDS } from '../../src/cli/commands/index.js';
import { fail } from '../../src/cli/exit.js';
import { runProgram } from '../../src/cli/program.js';

export async function run(args: string[], env: Record<string, string> = {}) {
  const printed = { stdout: '', stderr: '' };
  const spies = (['stdout', 'stderr'] as const).map((name) =>
    vi.spyOn(process[name], 'write').mockImplementation((text) => Boolean((printed[name] += text))),
  );
  for (const [name, value] of Object.entries({ GITHUB_ACTIONS: '', ...env }))
    vi.stubEnv(name, value);
  try {
    const takesJobs = COMMANDS.find(({ name }) => name === args[0])?.options.jobs !== undefined;
    await runProgram([...args, ...(takesJobs ? ['--jobs', '1'] : [])]);
  } catch (error) {
    fail(error, false);
  }
  for (const spy of spies) spy.mockRestore();
  vi.unstubAllEnvs();
  const code = process.exitCode ?? 0;
  process.exitCode = undefined;
  return { code, ...printed };
}
