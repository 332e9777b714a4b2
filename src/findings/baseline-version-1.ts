/**
 * Fingerprints of version 1 hold parts of a finding's message. Each entry has the message that it
 * was made from, so it is matched without today's wording. No other code may look inside a message.
 */

import { hashOfJson, type BaselineEntry, type Fingerprinter } from './baseline.js';
import { unvouched, type FindingCode } from './catalogue.js';
import { identityOf, type Finding } from './finding.js';

type Entry = BaselineEntry & Pick<Finding, 'path'>;

/** Gives a value as a message of version 1 states it, or undefined if it states none. */
type Reader = (message: string) => string | undefined;

function by(pattern: RegExp): Reader {
  return (message) => pattern.exec(message)?.[1];
}

function oneOf(phrases: Record<string, string>): Reader {
  return (message) => Object.entries(phrases).find(([, phrase]) => message.includes(phrase))?.[0];
}

/** The findings of an earlier edit or authorization have the place and the bytes of today's. */
const OVERWRITTEN = { commit: by(/^(?:as it stood|the signature of the \w+) in commit (\w+)/) };
const MISDATED = { dated: by(/^it is dated ([^,]+)/) };

/**
 * Most values need only occur in the message. These could be mistaken for another number there, can
 * be absent, or are words. The patterns are of the wording of version 1, so they never change.
 */
const READERS: Partial<Record<FindingCode, Record<string, Reader>>> = {
  'anchor.backdated': MISDATED,
  'anchor.chainTime': MISDATED,
  'anchor.outOfOrder': { earlierTime: by(/confirmed as of (.+)/) },
  'comment.sequence': { firstSkipped: by(/follows no comment (\d+)/) },
  'convert.changed': {
    undated: by(/^the time of (\d+) vote/),
    derivedUserIds: by(/^no Politeia site knows the derived ids of (\d+)/),
    newId: by(/^a second comment .* gets the id (\d+)/),
  },
  'convert.dropped': {
    versions: by(/(\d+) earlier version/),
    authorizations: by(/(\d+) earlier authorization/),
    unpublished: by(/(\d+) unpublished record/),
    lastListed: by(/likes of comments past (\d+)/),
    likes: by(/^(\d+) likes? that cancel out/),
  },
  'copy.extraFile': { branches: by(/^it has (\d+) branch/) },
  'copy.interrupted': {
    sign: oneOf({
      checkout: 'master is not checked out',
      workBranch: 'a branch for an edit or a flush is left',
      publishedBranch: 'a published record still has its branch',
      emptyBranch: 'a new branch has no commit of its own',
      publishing: 'a record was marked as public',
    }),
  },
  'copy.repaired': { text: by(/(\d+) files? had CRLF/), name: by(/(\d+) files? had a name/) },
  'copy.unreadPart': {
    records: by(/(\d+) unpublished record/),
    journals: by(/(\d+) journals? with lines/),
    parts: oneOf({ unreadable: 'parts that cannot be read' }),
  },
  'runoff.tie': { leaders: (message) => by(/^(.+) tie in /)(message)?.replaceAll(' and ', ',') },
  'snapshot.mismatch': {
    block: by(/block \d+ \((\w+)\)/),
    poolSize: by(/left (\d+) in the pool/),
    started: by(/started it is of (.+)/),
  },
};

export function version1Fingerprinter(entries: readonly Entry[]): Fingerprinter {
  const byPath = new Map<string | undefined, Entry[]>();
  for (const entry of entries) byPath.set(entry.path, [...(byPath.get(entry.path) ?? []), entry]);
  return (finding, bytes) => {
    const fingerprintOf = (text: string): string =>
      hashOfJson([...identityOf(finding), bytes, bytes === undefined ? text : factsIn(text)]);
    const fitting = (byPath.get(finding.path) ?? []).filter(({ fingerprint, message = '' }) =>
      textsOf(message).some(
        (text) => statesValues(text, finding) && fingerprintOf(text) === fingerprint,
      ),
    );
    // A user may have edited an entry or cut it down to its fingerprint. Today's wording then stands in.
    const today = textsOf(finding.message).map(fingerprintOf);
    return [...fitting.map(({ fingerprint }) => fingerprint), ...today];
  };
}

/** Some codes left out the details that follow a semicolon. */
function textsOf(message: string): string[] {
  return [message, message.split('; ', 1)[0] ?? ''];
}

function statesValues(message: string, finding: Finding): boolean {
  const { code, values = {}, count, foundAtMigration } = finding;
  // Two kinds of finding have no values to compare. One with a count is tied by all its proposal's
  // bytes, and one from a migration's report was stored without values.
  if (count !== undefined || foundAtMigration) return true;
  const plain = message.replace(/(?<=\d),(?=\d{3})/g, '');
  const readers = { ...(!code.startsWith('history.') && OVERWRITTEN), ...READERS[unvouched(code)] };
  const facts = factsIn(plain);
  const others = Object.entries(values).flatMap(([name, value]) => (name in readers ? [] : value));
  return (
    Object.entries(readers).every(([name, read]) => read(plain) === values[name]?.toString()) &&
    factsIn(others.join(' ')).every((fact) => facts.includes(fact))
  );
}

/** Quoted text, and words with a digit in them. */
function factsIn(message: string): string[] {
  const words: string[] = message.match(/"(?:[^"\\]|\\.)*"|\w+/g) ?? [];
  return [...new Set(words.filter((word) => /^"|\d/.test(word)))].sort();
}
