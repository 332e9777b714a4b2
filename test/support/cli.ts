/** Runs the built command as a user would. `npm test` builds it first. */
import { spawn, type ChildProcessWithoutNullStreams, type SpawnOptions } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';

export const PROJECT = fileURLToPath(new URL('../..', import.meta.url));
export const CLI = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

type Options = Pick<SpawnOptions, 'cwd' | 'env' | 'detached'>;

export function startCli(args: string[], options: Options = {}): ChildProcessWithoutNullStreams {
  // The tests may themselves run on GitHub, where the command writes annotations.
  const env = { ...process.env, GITHUB_ACTIONS: '', GITHUB_STEP_SUMMARY: '', ...options.env };
  return spawn(process.execPath, [CLI, ...args], { ...options, env, stdio: 'pipe' });
}

export async function cli(args: string[], options: Options = {}) {
  const child = startCli(args, options);
  const [stdout, stderr, [code]] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, 'close'),
  ]);
  return { code: code as number | null, stdout, stderr };
}
