import { expect, it } from 'vitest';
import { COMMANDS } from '../../../src/cli/commands/index.js';
import { FINDING_CODES as CODES } from '../../../src/findings/catalogue.js';
import { CHECK_NAMES } from '../../../src/findings/checks.js';
import { REASON_WORDS } from '../../../src/findings/words/reasons.js';
import { checkLabel, checkWords } from '../../../src/findings/words/words.js';
import { FINDING_TOPICS, recordOf } from '../../../src/findings/catalogue.js';

const FLAGS_OF_GIT = ['--unshallow', '--filter', '--depth'];
const FLAGS_OF_POLITEIAD = ['--fsck'];

const sentences = [
  ...CODES.map(recordOf).flatMap((w) => (w ? [w.meaning, w.causes, w.nextStep] : [])),
  ...CHECK_NAMES.map(checkWords).flatMap((w) => (w ? [w.shows, w.doesNotShow] : [])),
  ...Object.values(REASON_WORDS).flatMap(({ why, cure }) => (cure ? [why, cure] : [why])),
];

it('explains every finding code in one topic, and every check', () => {
  const explained = FINDING_TOPICS.flatMap(({ findings }) => Object.keys(findings));
  expect(explained.sort()).toEqual([...CODES].sort());
  expect(CHECK_NAMES.filter((check) => !checkWords(check))).toEqual([]);
});

it('has whole sentences, and no two titles alike', () => {
  expect(sentences.filter((text) => !/^(?:[A-Z`]|dcrtime)[^\n]*\.$/.test(text))).toEqual([]);
  const titles = [...CODES.map((code) => recordOf(code)?.title), ...CHECK_NAMES.map(checkLabel)];
  expect(titles.filter((title, i) => titles.indexOf(title) !== i)).toEqual([]);
});

it('names only flags, commands and codes that exist', () => {
  const text = sentences.join(' ');
  const known = [
    ...COMMANDS.flatMap(({ options }) => Object.keys(options).map((name) => `--${name}`)),
    ...COMMANDS.map(({ name }) => `politeia-archive ${name}`),
    ...FLAGS_OF_GIT,
    ...FLAGS_OF_POLITEIAD,
    ...CODES,
  ];
  const families = [...new Set(CODES.map((code) => code.split('.')[0]))].join('|');
  const named = text.match(
    new RegExp(`--[a-z][a-z-]+|politeia-archive \\w+|(?<=\`)(?:${families})\\.\\w+`, 'g'),
  );
  expect(named?.filter((name) => !known.includes(name))).toEqual([]);
});

it('does not point to a command in a message, since only some messages have one', () => {
  expect(sentences.filter((text) => /command in the message/.test(text))).toEqual([]);
  expect(recordOf('history.proposalVanished')?.nextStep).toContain('`git show COMMIT`');
});

it('has no words for a name from another release', () => {
  expect([recordOf('constructor'), checkLabel('newer')]).toEqual([undefined, 'newer']);
});
