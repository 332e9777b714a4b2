/** The versions that `--record-version` and `--diff` name. */
import { RunError } from '../../findings/errors.js';
import { quote } from '../../findings/text.js';

export function parseRange(typed: string): [from: number, to: number] {
  const [, from, to] = (/^v?(\d+)\.{2,3}v?(\d+)$/i.exec(typed.trim()) ?? []).map(Number);
  if (from !== undefined && to !== undefined && from !== to) return [from, to];
  throw new RunError(
    'usage',
    `--diff takes two different versions, as in 1..3, not ${quote(typed)}`,
  );
}

export function versionNumbered<Version extends { version: number }>(
  versions: readonly Version[],
  number: number,
): Version {
  const found = versions.find(({ version }) => version === number);
  if (found) return found;
  const known = versions.map(({ version }) => version).join(', ');
  throw new RunError('usage', `the proposal has no version ${number}, only ${known}`);
}
