import { join } from 'node:path';
import { expect, it } from 'vitest';
import { COMMANDS } from '../../src/cli/commands/index.js';
import { program } from '../../src/cli/program.js';
import { cli } from '../support/cli.js';
import { filesIn, readJson, scratch } from '../support/folders.js';
import { saved, smallMigration } from '../support/migrations.js';
import { itSlow } from '../support/slow.js';

const SERVICE =
  /dist\/(commands\/(serve|check|anchor|prove|show)|cli\/(config|show\/)|migrated\/(audit|renewal)\/|tstore\/read-shapes|crypto\/rfc6962)|node_modules\/(hono|@hono|undici)\//;
const WORKERS = /node_modules\/tinypool\//;

/** The files that a run loads, from V8's own list of them. */
async function loadedBy(args: string[]): Promise<string> {
  const folder = scratch();
  await cli(args, { env: { NODE_V8_COVERAGE: folder } });
  const urls = filesIn(folder).flatMap((name) =>
    readJson(folder, name).result.map(({ url }) => url),
  );
  return urls.join('\n');
}

itSlow('verify and migrate load nothing of serve, anchor, check, show or --config', async () => {
  const { archive, flags } = await smallMigration();
  for (const command of [['verify'], ['migrate', '--out', join(scratch(), 'out')]]) {
    const loaded = await loadedBy([...command, archive, ...flags, '--jobs', '1']);
    expect(loaded).toContain('verify-copy.js');
    expect(loaded).not.toMatch(SERVICE);
    expect(loaded).not.toMatch(WORKERS);
  }
  expect(await loadedBy(['check', saved('{}')])).toMatch(SERVICE);
  expect(await loadedBy(['verify', archive, ...flags, '--jobs', '2'])).toMatch(WORKERS);
});

/** What yargs makes of the words. With --help or a request for completions, no command runs. */
function outputOf(words: string[]): Promise<string> {
  return new Promise((resolve, reject) => {
    void program(words).parse(words, {}, (error, _args, text) =>
      error ? reject(error) : resolve(text),
    );
  });
}

it.each(COMMANDS)("$name's help groups its options and ends with examples", async (command) => {
  const help = await outputOf([command.name, '--help']);
  for (const [name, { group, hidden }] of Object.entries(command.options)) {
    const section = help.split('\n\n').find((lines) => lines.startsWith(`${group}\n`)) ?? '';
    expect(new RegExp(`^ +(-\\w, )?--${name}[ ,]`, 'm').test(section), name).toBe(!hidden);
  }
  expect(help).toMatch(/\nExamples:(\n {2}# .*\n {2}politeia-archive .{1,61})+$/);
  for (const { line } of command.examples) {
    const [name, ...words] = line.split(' ');
    expect(name).toBe(command.name);
    for (const flag of words.filter((word) => word.startsWith('--')))
      expect(help).toContain(`${flag}`);
  }
});

it('completes commands, flags and choices, and leaves paths to the shell', async () => {
  const offered = async (...words: string[]): Promise<string> =>
    (
      await cli(['--get-yargs-completions', 'politeia-archive', ...words], {
        env: { SHELL: 'bash' },
      })
    ).stdout;
  const [commands, flags, choices, paths] = await Promise.all([
    offered(''),
    offered('show', '--'),
    offered('verify', 'x', '--network', ''),
    offered('verify', ''),
  ]);
  expect(commands).toContain('verify\nshow\nexplain\n');
  expect(flags).toContain('--comments\n');
  expect(choices).toContain('mainnet\ntestnet3\n');
  expect(paths).toBe('');
});
