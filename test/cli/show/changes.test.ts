import { afterEach, expect, it, vi } from 'vitest';
import { changeLines } from '../../../src/cli/show/changes.js';

const version = (number: number, text: string) => ({
  ...{ version: number, name: 'A', public_key: 'k', rfp_deadline: null, rfp_token: null },
  ...{ files: [], text },
});
const { isTTY } = process.stdout;
const { isTTY: isStderrTTY } = process.stderr;

afterEach(() => {
  [process.stdout.isTTY, process.stderr.isTTY] = [isTTY, isStderrTTY];
  vi.unstubAllEnvs();
});

it('colours only the changed words of a wrapped line, and obeys nothing in it', () => {
  process.stdout.isTTY = process.stderr.isTTY = true;
  vi.stubEnv('NO_COLOR', '').stubEnv('TERM', 'xterm');
  const text = (amount: number) => `We\x1b ask for a budget of ${amount} DCR in all`;
  const lines = changeLines(version(1, text(10)), version(2, text(20)), 24);
  expect(lines.slice(2).map((line) => line.replaceAll('\x1b', ''))).toEqual([
    '[31m-│ [39mWe\\u001b ask for a',
    '[31m-│ [39mbudget of [31m10[39m DCR in',
    '[31m-│ [39mall',
    '[32m+│ [39mWe\\u001b ask for a',
    '[32m+│ [39mbudget of [32m20[39m DCR in',
    '[32m+│ [39mall',
  ]);
});
