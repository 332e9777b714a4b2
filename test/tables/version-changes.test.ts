import { expect, it } from 'vitest';
import { changesBetween, type ComparedVersion } from '../../src/tables/version-changes.js';

const version = (cells: Partial<ComparedVersion>, metadata = '1'): ComparedVersion => ({
  ...{ version: 1, name: 'A', public_key: 'k', rfp_deadline: null, rfp_token: null, text: 'Text' },
  files: [{ name: 'proposalmetadata.json', bytes: 1, sha256: metadata }],
  ...cells,
});
const until = (time: string) => ({ rfp_deadline: `2020-06-${time}:00Z` });

it.each<[Partial<ComparedVersion>, Partial<ComparedVersion>, string]>([
  [until('05T23:59'), until('19T23:59'), 'The deadline moved from 2020-06-05 to 2020-06-19'],
  [
    until('05T23:59'),
    until('05T12:00'),
    'The deadline moved from 2020-06-05 23:59:00 UTC to 2020-06-05 12:00:00 UTC',
  ],
  [{}, until('05T23:59'), 'Added the deadline 2020-06-05 23:59:00 UTC'],
  [{ rfp_token: 'ab' }, {}, 'Removed the request ab'],
  [{}, { name: 'B' }, 'Renamed from A to B'],
  [{}, {}, 'Changed proposalmetadata.json'],
])('says what changed in the metadata file: %j to %j', (before, after, sentence) => {
  const { facts } = changesBetween(version(before), version(after, '2'));
  expect(
    facts.map((fact) => fact.map((part) => (typeof part === 'string' ? part : part.text)).join('')),
  ).toEqual([sentence, 'The text is the same']);
});

const lines = (word: string): string => Array.from({ length: 900 }, (_, i) => word + i).join('\n');

it.each([
  ['rewritten', lines('a'), lines('b')],
  ['missing or censored', 'Text', null],
  ['Only line ends', 'a\r\nb', 'a\nb\n'],
])('says why it lists no lines: %s', (why, before, after) => {
  expect(changesBetween(version({ text: before }), version({ text: after }))).toEqual({
    facts: [[expect.stringContaining(why)]],
    hunks: [],
  });
});
