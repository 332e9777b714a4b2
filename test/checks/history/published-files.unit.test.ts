import { describe, expect, it } from 'vitest';
import type { Change } from '../../../src/checks/history/changes.js';
import {
  checkNothingVanished,
  checkPublishedFiles,
  needsPastContent,
} from '../../../src/checks/history/published-files.js';
import { Ledger } from '../../../src/findings/ledger.js';
import { PROPOSAL } from '../../../src/legacy/record-kinds.js';
import { countedIn, OTHER_TOKEN, TOKEN } from '../signing.js';
import { blobIdOf, entryOf, messagesIn, statesOf, timelineOf } from './made-up.js';

type Files = Record<string, Record<number, string | null>>;

const record = (status: number, merkle = '0', timestamp = 1) =>
  JSON.stringify({
    version: 1,
    iteration: 1,
    status,
    merkle: merkle.repeat(64),
    timestamp,
    token: TOKEN,
  });
const [UNREVIEWED, PUBLIC, CENSORED, ARCHIVED] = [1, 2, 3, 5].map((status) => record(status));
const RECORD = 'recordmetadata.json';
const [AUTHOR, STATUS, OTHER, AUTHORIZATION, START, SNAPSHOT] = [0, 2, 7, 13, 14, 15].map(
  (id) => `${String(id).padStart(2, '0')}.metadata.txt`,
);
const [INDEX, BALLOT] = ['payload/index.md', 'plugins/decred/ballot.journal'];
const inVersion = (name: string) => `${TOKEN}/1/${name}`;

/** The version is published by commit 2. Git lacks the text `lost`. */
function check(files: Files, dated = true) {
  const all = Object.entries<Files[string]>({ [RECORD]: { 0: UNREVIEWED, 2: PUBLIC }, ...files });
  const texts = all.flatMap(([, states]) => Object.values(states).flatMap((text) => text ?? []));
  const past = {
    kind: PROPOSAL,
    timeline: timelineOf(),
    files: new Map(all.map(([name, states]) => [inVersion(name), statesOf(states, dated)])),
    blobs: new Map(texts.filter((t) => t !== 'lost').map((t) => [blobIdOf(t), Buffer.from(t)])),
  };
  const [ledger, changes] = [new Ledger(), [] as Change[]];
  const failed = [...checkPublishedFiles(ledger, past, changes)];
  return { failed, changes, messages: messagesIn(ledger) };
}

describe('a published version', () => {
  it.each<[string, Files]>([
    [
      'was edited until then',
      { [INDEX]: { 0: 'a', 1: 'b', 2: 'c' }, [AUTHOR]: { 0: 'a', 1: null } },
    ],
    ['had a mode changed', { [INDEX]: { 0: 'a', 3: 'a' } }],
    ['gained a status change', { [STATUS]: { 3: 'a', 4: 'ab' } }],
    ['has status changes that git lacks', { [STATUS]: { 2: 'a', 3: 'lost', 4: 'b' } }],
    ['was archived', { [RECORD]: { 2: PUBLIC, 3: ARCHIVED } }],
    ['was authorized twice, with no vote', { [AUTHORIZATION]: { 3: 'a', 4: 'b' } }],
    [
      'was authorized as its vote began',
      { [AUTHORIZATION]: { 3: 'a', 4: 'b' }, [START]: { 4: 'a' }, [SNAPSHOT]: { 4: 'a' } },
    ],
    [
      'had a journal and an unknown stream change',
      { [BALLOT]: { 3: 'a', 4: 'b' }, [OTHER]: { 3: 'a', 4: 'b' } },
    ],
    ['has no readable record', { [RECORD]: { 0: 'junk' }, [INDEX]: { 0: 'a', 3: 'b' } }],
  ])('that %s is lawful', (_, files) => {
    expect(check(files)).toEqual({ failed: [], changes: [], messages: [] });
  });

  const CHANGED = 'changed it after publication';
  const NOT_ARCHIVED = `${CHANGED}, and not to archive it`;
  it.each<[string, string, Files[string], Files?]>([
    [INDEX, CHANGED, { 0: 'a', 4: 'b', 5: 'c' }],
    [INDEX, 'added it after publication', { 4: 'a' }],
    [INDEX, 'deleted it after publication', { 0: 'a', 4: null }],
    [AUTHOR, CHANGED, { 0: 'a', 4: 'b' }],
    [START, CHANGED, { 3: 'a', 4: 'b' }],
    [SNAPSHOT, CHANGED, { 3: 'a', 4: 'b' }],
    [AUTHORIZATION, 'wrote it after the vote had started', { 4: 'a' }, { [START]: { 3: 'a' } }],
    [STATUS, 'rewrote an earlier status change', { 2: 'a', 4: 'ba' }],
    [RECORD, NOT_ARCHIVED, { 2: PUBLIC, 4: record(2, '0', 2) }],
    [RECORD, NOT_ARCHIVED, { 2: PUBLIC, 4: record(5, '1') }],
    [RECORD, NOT_ARCHIVED, { 2: CENSORED, 4: ARCHIVED }],
    [RECORD, NOT_ARCHIVED, { 2: PUBLIC, 4: 'junk' }],
  ])('fails at %s if a commit %s', (name, offence, states, others) => {
    const path = inVersion(name);
    expect(check({ [name]: states, ...others })).toMatchObject({
      failed: [path],
      messages: [`history.fileChanged ${path}: commit 444444444444 ${offence}`],
    });
  });

  it('fails for a deleted journal as for a rewritten one', () => {
    expect(check({ [BALLOT]: { 3: 'a', 4: null } }).messages).toEqual([
      expect.stringMatching(/^history.journalRewritten .* deleted it/),
    ]);
  });

  it('does not call a file new or late behind a gap in the history, but does see it change', () => {
    const files = { [INDEX]: { 4: 'a' }, [START]: { 3: 'a' }, [AUTHORIZATION]: { 4: 'a' } };
    expect(check(files, false).failed).toEqual([]);
    expect(check({ [INDEX]: { 3: 'a', 4: 'b' } }, false).failed).toEqual([inVersion(INDEX)]);
  });

  it('says between which commits a file changed or appeared', () => {
    const { changes } = check({ [INDEX]: { 1: 'a', 4: 'b' }, [AUTHOR]: { 4: 'c' } });
    expect(changes.map(({ before, after, command }) => [before, after, command])).toEqual([
      [blobIdOf('a'), blobIdOf('b'), `git diff 111111111111 444444444444 -- ${inVersion(INDEX)}`],
      [undefined, blobIdOf('c'), `git diff 333333333333 444444444444 -- ${inVersion(AUTHOR)}`],
    ]);
  });
});

it('asks for the past content of the files that the server rewrote, and no others', () => {
  const names = [RECORD, AUTHOR, STATUS, AUTHORIZATION, SNAPSHOT, INDEX, BALLOT];
  expect(names.filter((name) => needsPastContent(inVersion(name)))).toEqual([
    RECORD,
    STATUS,
    AUTHORIZATION,
  ]);
});

it('misses a deleted proposal and the deleted anchors, but no other name', () => {
  const [timeline, ledger] = [timelineOf(), new Ledger()];
  for (const name of ['anchors', TOKEN, OTHER_TOKEN, 'README.md']) {
    timeline.record(1, name, entryOf(''));
    timeline.record(2, name, undefined);
  }
  timeline.record(3, OTHER_TOKEN, entryOf(''));
  checkNothingVanished(ledger, timeline, (name) => name.length === 64);
  expect(messagesIn(ledger)).toEqual([
    `history.proposalVanished ${TOKEN}: commit 222222222222 deleted it`,
    'history.fileChanged anchors: commit 222222222222 deleted it',
  ]);
  expect(countedIn({ ledger })).toEqual({ history: { failed: 2 } });
});
