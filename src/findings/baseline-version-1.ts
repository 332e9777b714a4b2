/**
 * Fingerprints of version 1 hold parts of a finding's message. Each entry has the message that it
 * was made from, so it is matched without today's wording. No other code may look inside a message.
 */

import { hashOfJson, type BaselineEntry, type Fingerprinter } from './baseline.js';
import { identityOf, type Finding } from './finding.js';

type Entry = BaselineEntry & Pick<Finding, 'path'>;

export function version1Fingerprinter(entries: readonly Entry[]): Fingerprinter {
  const byPath = new Map<string | undefined, Entry[]>();
  for (const entry of entries) byPath.set(entry.path, [...(byPath.get(entry.path) ?? []), entry]);
  return (finding, bytes) => {
    const fingerprintsFor = (message: string): string[] =>
      // Some codes left out the details that follow a semicolon.
      [message, message.split('; ', 1)[0] ?? ''].map((text) =>
        hashOfJson([...identityOf(finding), bytes, bytes === undefined ? text : factsIn(text)]),
      );
    const fitting = (byPath.get(finding.path) ?? []).flatMap(({ fingerprint, message = '' }) =>
      statesValues(message, finding) && fingerprintsFor(message).includes(fingerprint)
        ? fingerprint
        : [],
    );
    // A user may have edited an entry or cut it down to its fingerprint. Today's wording then stands in.
    return [...fitting, ...fingerprintsFor(finding.message)];
  };
}

/** The digest in a finding with a count was one of messages. All the proposal's bytes tie that finding. */
function statesValues(message: string, { values = {}, count }: Finding): boolean {
  const facts = factsIn(message.replace(/(?<=\d),(?=\d{3})/g, ''));
  const due = count === undefined ? factsIn(Object.values(values).join(' ')) : [];
  return due.every((fact) => facts.includes(fact));
}

/** Quoted text, and words with a digit in them. */
function factsIn(message: string): string[] {
  const words: string[] = message.match(/"(?:[^"\\]|\\.)*"|\w+/g) ?? [];
  return [...new Set(words.filter((word) => /^"|\d/.test(word)))].sort();
}
