import { expect, it } from 'vitest';
import { explanationLines } from '../../../src/cli/explain/explain.js';
import { FINDING_CODES as CODES } from '../../../src/findings/catalogue.js';
import { CHECK_NAMES } from '../../../src/findings/checks.js';

const textOf = (name?: string) => explanationLines(name, 80).join('\n');

it('explains every code and check within 80 columns', () => {
  for (const code of CODES) expect(textOf(code)).toMatch(/What it means[^]+causes[^]+What to do\n/);
  for (const check of CHECK_NAMES) expect(textOf(check)).toMatch(/shows\n[^]+does not show\n/);
  const lines = [undefined, ...CODES, ...CHECK_NAMES].flatMap((name) => explanationLines(name, 80));
  expect(lines.filter((line) => line.length > 80)).toEqual([]);
});

it('lists them all when given no name', () => {
  const listed = textOf().match(/(?<=^ {2})\S+/gm);
  expect(listed?.sort()).toEqual([...CODES, ...CHECK_NAMES].sort());
});

it('takes any letter case, and the part of a code before its dot', () => {
  expect(textOf('VOTE.INELIGIBLE')).toMatch(
    /^vote\.ineligible: [^]*is an error[^]*outsideSnapshot$/,
  );
  expect(textOf('runoff')).toMatch(/runoff\.tie +warning/);
  expect(textOf('history')).toMatch(/^history: Files against git history[^]*history\.merge/);
});

it('refuses an unknown name, and offers the nearest', () => {
  expect(() => textOf('history.modifed')).toThrow('did you mean history.modified?');
  expect(() => textOf('\x1b[2J')).toThrow('"\\u001b[2J"; explain with no name lists them all');
});
