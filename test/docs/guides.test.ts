/**
 * Runs the `console` blocks of each guide, in order, in a fresh copy of the example. A line of `...`
 * stands for any lines, and `...` at the end of a line for the rest of it. Commands that need an
 * outside service stand in `sh` blocks, which are not run.
 */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { delimiter, join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { writeExample } from '../builder/write-example.js';
import { CLI } from '../support/cli.js';
import { copyOf, scratch } from '../support/folders.js';
import { blocksOf, pagesIn } from '../support/manual.js';
import { itOnPosix } from '../support/platform.js';
import { run } from '../support/run.js';

const PORT_IN_GUIDES = '8080';
const PROGRESS = /^[a-z]+ \d+\/\d+.*\n/gm;

const example = scratch();
writeExample(example);
const bin = scratch();
const launcher = `#!/bin/sh\nexec "${process.execPath}" "${CLI}" "$@"\n`;
writeFileSync(join(bin, 'politeia-archive'), launcher, { mode: 0o755 });
const env = {
  ...process.env,
  PATH: bin + delimiter + process.env.PATH,
  GITHUB_ACTIONS: '',
  GITHUB_STEP_SUMMARY: '',
  NO_COLOR: '1',
  no_proxy: '127.0.0.1',
};

function stepsIn(text: string): { command: string; shown: string }[] {
  const steps = text.matchAll(/^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)/gm);
  return [...steps].map(([, command, shown]) => ({ command, shown }));
}

function patternOf(shown: string): RegExp {
  const literal = (text: string) => text.replace(/[^\w ]/g, '\\$&').replace(/ +/g, ' +');
  const lines = shown
    .split('\n')
    .slice(0, -1)
    .map((line) => {
      if (line === '...') return '(?:.*\\n)*?';
      return line.endsWith('...') ? `${literal(line.slice(0, -3))}.*\\n` : `${literal(line)}\\n`;
    });
  return new RegExp(`^${lines.join('')}$`);
}

async function freePort(): Promise<string> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as { port: number };
  await once(server.close(), 'close');
  return String(port);
}

/** Resolves when the command ends, or when it says that it is serving. */
function runInShell(command: string, cwd: string): Promise<{ code: number; printed: string }> {
  const isServer = command.startsWith('politeia-archive serve');
  const child = spawn('sh', ['-c', `exec 2>&1\n${isServer ? 'exec ' : ''}${command}`], {
    cwd,
    env,
  });
  onTestFinished(() => void child.kill());
  let printed = '';
  return new Promise((resolve) => {
    child.stdout.setEncoding('utf8').on('data', (text) => {
      printed += text;
      if (isServer && /^Serving .*\n/m.test(printed)) resolve({ code: 0, printed });
    });
    child.on('close', (code) => resolve({ code: code ?? -1, printed }));
  });
}

/** A plain call of the tool runs in this process, because starting Node is most of its time. */
async function runStep(command: string, cwd: string): Promise<{ code: number; printed: string }> {
  const [program, ...args] = command.split(/[\s\\]+/);
  if (program !== 'politeia-archive' || args[0] === 'serve') return runInShell(command, cwd);
  const before = process.cwd();
  process.chdir(cwd);
  const { code, stdout, stderr } = await run(args, { NO_COLOR: '1' });
  process.chdir(before);
  // In the guides, all that goes to stderr but the progress comes after the results.
  return { code: Number(code), printed: stdout + stderr };
}

itOnPosix.each(pagesIn('docs/guides'))('%s works as it shows', async (page) => {
  const cwd = copyOf(example);
  const blocks = blocksOf(page, 'console').join('');
  const steps = stepsIn(blocks.replaceAll(PORT_IN_GUIDES, await freePort()));
  // The import guide's other steps need servers, and the peer tests take them.
  expect(steps.length).toBeGreaterThan(page.endsWith('import.md') ? 0 : 2);
  for (const [i, { command, shown }] of steps.entries()) {
    if (command === 'echo $?') continue;
    const { code, printed } = await runStep(command, cwd);
    const lines = printed.replace(PROGRESS, '').replace(/(?<=[^\n])$/, '\n');
    expect(lines, command).toMatch(patternOf(shown));
    const next = steps[i + 1];
    expect(code, command).toBe(next?.command === 'echo $?' ? Number(next.shown) : 0);
  }
});

it('output that differs from a guide would be noticed', () => {
  const pattern = patternOf('one (1)\n...\nthree...\n');
  const outputs = [
    'one (1)\nthree\n',
    'one (1)\n2\nthree, four\n',
    'one (2)\nthree\n',
    'one (1)\n',
  ];
  expect(outputs.map((output) => pattern.test(output))).toEqual([true, true, false, false]);
});
