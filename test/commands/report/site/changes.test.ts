import { describe, expect, it } from 'vitest';
import type { Proposal } from '../../../../src/index.js';
import { changesBetween } from '../../../../src/commands/report/site/changes.js';

describe('the changes between versions', () => {
  const version = (text: string, ...files: [string, string][]) =>
    ({
      name: 'A',
      text,
      files: files.map(([name, sha256]) => ({ name, sha256 })),
    }) as Proposal['versions'][number];

  it('mark the words and name the files', () => {
    const before = version('The budget is 10 DCR in all.', ['a', '1'], ['b', '1'], ['d', '1']);
    const { text } = changesBetween(
      before,
      version('The budget is 20 DCR in all.\n<b>', ['b', '2'], ['c', '1'], ['d', '1']),
    );
    expect(text).toMatch(/is <del>10<\/del> DCR[^]*is <ins>20<\/ins> DCR[^]*&lt;b&gt;/);
    expect(text.replace(/<[^>]*>/g, '')).toMatch(/^Removed aChanged bAdded c\s/);
  });

  it('give up on two long texts with nothing in common', () => {
    const lines = (word: string): string =>
      Array.from({ length: 900 }, (_, i) => word + i).join('\n');
    expect(changesBetween(version(lines('a')), version(lines('b'))).text).toContain('rewritten');
  });
});
