/** The repairs made to a copy, told once for each cause, however many files it touched. */
import type { Ledger } from '../../findings/ledger.js';
import { countOf } from '../../findings/text.js';

const CAUSES = {
  text: 'CRLF line ends (core.autocrlf), a byte-order mark, a blank line or a changed last newline',
  name: 'a name in decomposed Unicode, as macOS stores it',
};

export class Repairs {
  private readonly paths = { text: new Set<string>(), name: new Set<string>() };

  add(cause: keyof typeof CAUSES, path: string): void {
    this.paths[cause].add(path);
  }

  reportTo(ledger: Ledger): void {
    const found = (['text', 'name'] as const).filter((cause) => this.paths[cause].size > 0);
    if (found.length === 0) return;
    const causes = found.map((c) => `${countOf(this.paths[c].size, 'file')} had ${CAUSES[c]}`);
    const [path] = [...this.paths.text, ...this.paths.name].sort();
    const values = Object.fromEntries(found.map((cause) => [cause, this.paths[cause].size]));
    ledger.report(
      'copy.repaired',
      { path, values },
      `${causes.join('; ')}; this was undone in memory`,
    );
  }
}
