import { describe, expect, it } from 'vitest';
import type { ComparedVersion } from '../../../../src/tables/version-changes.js';
import { comparison } from '../../../../src/commands/report/site/changes.js';

describe('the changes between versions', () => {
  const version = (text: string, ...files: [string, string][]) =>
    ({
      name: 'A',
      rfp_deadline: null,
      text,
      files: files.map(([name, sha256]) => ({ name, sha256 })),
    }) as ComparedVersion;

  it('mark the words and name the files', () => {
    const before = version('The budget is 10 DCR in all.', ['a', '1'], ['b', '1'], ['d', '1']);
    const { text } = comparison(
      before,
      version('The budget is 20 DCR in all.\n<b>', ['b', '2'], ['c', '1'], ['d', '1']),
    );
    expect(text).toMatch(/is <del>10<\/del> DCR[^]*is <ins>20<\/ins> DCR[^]*&lt;b&gt;/);
    expect(text.replace(/<[^>]*>/g, '')).toMatch(/^Removed aChanged bAdded c\s/);
  });
});
