/** A parser gives a value or a FormatError, whatever the bytes. POLITEIA_TEST_FUZZ sets the runs. */
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { attempt, FormatError } from '../../src/findings/errors.js';
import { encodeTreeEntry, parseCommit, parseTree } from '../../src/git/objects.js';
import { checkPath, migrateArchive, RunError, verifyArchive } from '../../src/index.js';
import { parseAuditTrail, parseChainProof } from '../../src/legacy/anchor-files.js';
import { linesOf, parseBallotLine, parseDiscussionLine } from '../../src/legacy/journal.js';
import { parseJson } from '../../src/io/json.js';
import { decodeFile } from '../../src/io/shape.js';
import * as streams from '../../src/legacy/streams.js';
import { parseHistory } from '../../src/migrated/format/history.js';
import { parseOriginals } from '../../src/migrated/format/originals.js';
import { timestampShape } from '../../src/tstore/read-shapes.js';
import { verifyTimestamp } from '../../src/tstore/timestamps/verify.js';
import { filesIn, readJson, scratch } from '../support/folders.js';
import { smallArchive } from '../support/archives.js';

const RUNS = Number(process.env.POLITEIA_TEST_FUZZ ?? 150);
const settings = (share = 1) => ({ seed: 5, numRuns: Math.ceil(RUNS * share), endOnFailure: true });

const { archive, options, token, paths } = smallArchive();
const out = join(scratch(), 'out');
await migrateArchive(archive, { ...options, out });
const stored = join(out, token.slice(0, 16), token.slice(0, 16));
const file = (...path: string[]) => readFileSync(join(archive, ...path));
const object = (type: string) => execFileSync('git', ['-C', archive, 'cat-file', type, 'HEAD']);

const ODD_VALUES = [
  'null',
  '[]',
  '{}',
  '""',
  '-1',
  '0',
  '1e999',
  '0.5',
  'true',
  '"\\ud800"',
  '"__proto__"',
  '4294967296',
  '18446744073709551616',
  '"\xff"',
  '[[[]]]',
];
const VALUE = /"(?:[^"\\]|\\.)*"(?=[,}\]])|(?<=[:,[])\d+|\[[^[\]]*\]/g;
const place = fc.noBias(fc.nat());

/** Edits of bytes, and edits that leave JSON well-formed so that they get past its reader. */
const edit: fc.Arbitrary<(text: string) => string> = fc.oneof(
  fc
    .tuple(place, fc.nat(8), fc.uint8Array({ maxLength: 4 }))
    .map(([at, cut, bytes]) => (text: string) => {
      const start = at % (text.length + 1);
      return text.slice(0, start) + Buffer.from(bytes).toString('latin1') + text.slice(start + cut);
    }),
  fc.tuple(place, place).map(
    ([end, start]) =>
      (text: string) =>
        text.slice(0, end % (text.length + 1)) + text.slice(start % (text.length + 1)),
  ),
  fc.tuple(place, fc.constantFrom(...ODD_VALUES)).map(([pick, value]) => (text: string) => {
    const values = [...text.matchAll(VALUE)];
    const { index = 0, 0: old = '' } = values[pick % values.length] ?? {};
    return text.slice(0, index) + value + text.slice(index + old.length);
  }),
);
const edits = fc.array(edit, { minLength: 1, maxLength: 3 });
const mutate = (bytes: Buffer, changes: ((text: string) => string)[]) =>
  Buffer.from(
    changes.reduce((text, change) => change(text), bytes.toString('latin1')),
    'latin1',
  );

const eachLine = (parse: typeof parseBallotLine | typeof parseDiscussionLine) => (bytes: Buffer) =>
  [...linesOf(bytes)].map((line) => parse(bytes, line));
const refuse = (_: number, cause: string) => {
  throw new FormatError(cause);
};

describe('a parser never crashes', () => {
  const [proof] = filesIn(join(archive, 'anchors'));
  const timestamp = readJson(`${stored}-v1-timestamps.json`).files['index.md'];
  it.each<[string, Buffer, (bytes: Buffer) => unknown]>([
    ['record', file(paths.record), streams.parseRecordMetadata],
    ['general', file(paths.general), streams.parseGeneral],
    [
      'proposal metadata',
      file(token, '1/payload/proposalmetadata.json'),
      streams.parseProposalMetadata,
    ],
    ['status changes', file(token, '1/02.metadata.txt'), streams.parseStatusChanges],
    ['authorization', file(token, '1/13.metadata.txt'), streams.parseAuthorization],
    ['vote start', file(token, '1/14.metadata.txt'), streams.parseVoteStart],
    ['snapshot', file(token, '1/15.metadata.txt'), streams.parseSnapshot],
    ['comments', file(paths.comments), eachLine(parseDiscussionLine)],
    ['ballot', file(paths.ballot), eachLine(parseBallotLine)],
    ['anchor proof', file('anchors', proof), parseChainProof],
    ['audit trail', file('anchor_audit_trail.txt'), (bytes) => parseAuditTrail(bytes, refuse)],
    ['commit', object('commit'), parseCommit],
    [
      'tree',
      object('tree'),
      (bytes) =>
        expect(Buffer.concat(parseTree(bytes).map(encodeTreeEntry)).equals(bytes)).toBe(true),
    ],
    ['stored history', readFileSync(join(out, 'archive/history.jsonl')), parseHistory],
    ['stored originals', readFileSync(`${stored}-originals.json`), parseOriginals],
    [
      'timestamp',
      Buffer.from(JSON.stringify(timestamp)),
      (bytes) => verifyTimestamp(decodeFile(timestampShape, bytes)),
    ],
  ])('%s', (_, sample, parse) => {
    parse(sample);
    let refused = 0;
    const property = fc.property(edits, (changes) => {
      if (attempt(() => parse(mutate(sample, changes))) instanceof FormatError) refused++;
    });
    fc.assert(property, settings());
    expect(refused).toBeGreaterThan(0);
  });
});

it('the JSON reader takes nothing that JSON.parse refuses, and reads the same values', () => {
  const value = fc.jsonValue().map((json) => Buffer.from(JSON.stringify(json)));
  const plain = (json: unknown) =>
    JSON.stringify(json, (_, v) => (typeof v === 'bigint' || typeof v === 'number' ? 0 : v));
  const property = fc.property(value, fc.array(edit, { maxLength: 1 }), (bytes, changes) => {
    const text = mutate(bytes, changes).toString();
    const ours = attempt(() => parseJson(text));
    if (!(ours instanceof FormatError)) expect(plain(ours)).toBe(plain(JSON.parse(text)));
  });
  fc.assert(property, settings());
});

describe('a whole run', () => {
  async function fuzzFolder(folder: string, test: (changed: boolean) => Promise<void>) {
    const names = filesIn(folder).filter((path) => !path.startsWith('.git'));
    const property = fc.asyncProperty(place, edits, async (pick, changes) => {
      const path = join(folder, names[pick % names.length]);
      const bytes = readFileSync(path);
      const mutated = mutate(bytes, changes);
      writeFileSync(path, mutated);
      await test(!mutated.equals(bytes) && !/(manifest|report)\.json$/.test(path)).finally(() =>
        writeFileSync(path, bytes),
      );
    });
    await fc.assert(property, settings(0.15));
  }

  it('on a damaged archive ends in a report that names the damage or the repair', () =>
    fuzzFolder(archive, async (changed) => {
      const { findings } = await verifyArchive(archive, options);
      if (changed) expect(findings.some(({ severity }) => severity !== 'note')).toBe(true);
    }));

  it('on a damaged migration never passes', () =>
    fuzzFolder(out, async (changed) => {
      const ok = await checkPath(out, options).then(
        (result) => result.ok,
        (error: unknown) => (error instanceof RunError ? false : Promise.reject(error)),
      );
      if (changed) expect(ok).toBe(false);
    }));
});
