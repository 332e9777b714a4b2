import { expect, it } from 'vitest';
import { quoted } from '../../../src/cli/show/lines.js';

it("keeps every screen line of the archive's text behind the mark", () => {
  const text = `one two three\r\n\n\tfour\n${'x'.repeat(12)}\n${'提'.repeat(6)}\n\x1b[2J\n::error::`;
  expect(quoted(text, 12)).toEqual([
    ...['│ one two', '│ three', '│', '│     four', '│ xxxxxxxxxx', '│ xx'],
    ...['│ 提提提提提', '│ 提', '│ \\u001b[2J', '│ \\u003a:err', '│ or::'],
  ]);
});
