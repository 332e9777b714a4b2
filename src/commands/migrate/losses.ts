/**
 * What a migrated folder would lose if a new migration replaced it. The v2 files follow from the
 * rest, so the rule is that every original, commit, piece of evidence and key must still be there.
 */
import { basename } from 'node:path';
import { parseUsers } from '../../archive/evidence/folder.js';
import { asBuffer, toHex } from '../../crypto/bytes.js';
import { HEADER_BYTES } from '../../decred/block.js';
import { attempt, FormatError } from '../../findings/errors.js';
import { countOf } from '../../findings/text.js';
import { decodeUtf8 } from '../../io/json.js';
import { firstDifferingLine, linesOf } from '../../legacy/journal.js';
import { journalAt } from '../../legacy/layout.js';
import { tidyBytes } from '../../legacy/repair.js';
import { parseHistory } from '../../migrated/format/history.js';
import type { Manifest } from '../../migrated/format/manifest.js';
import { ARCHIVE_FOLDER, blobPath, originalsPath } from '../../migrated/format/names.js';
import { parseOriginals, type Originals } from '../../migrated/format/originals.js';
import { isMigratedFolder, readManifest, readStored } from '../../migrated/read/read-manifest.js';

/** Records that `count` things would be lost. The first word of `kind` must be a singular noun. */
type Lose = (kind: string, count?: number) => void;

const linesIn = (bytes: Uint8Array): string[] => asBuffer(bytes).toString().match(/.+/g) ?? [];

/** The files that are lists, with the kind of their items and the function that gives those. */
const LISTS: [RegExp, string, (bytes: Uint8Array) => string[]][] = [
  [/history\.jsonl$/, 'commit', (bytes) => parseHistory(bytes).commits.map(({ id }) => id)],
  [/\.txt$/, 'line of evidence', linesIn],
  [
    /\.bin$/,
    'header of a block',
    (bytes) => toHex(bytes).match(new RegExp(`.{${2 * HEADER_BYTES}}`, 'g')) ?? [],
  ],
  [
    /users\.json$/,
    'user',
    (bytes) => [...parseUsers(decodeUtf8(bytes))].map((user) => JSON.stringify(user)),
  ],
];

/** `paths` are the old files that would be replaced or removed. The folder `staged` has the new. */
export function describeLosses(
  folder: string,
  paths: readonly string[],
  staged: string,
  manifest: Manifest,
): string[] {
  const losses = new Map<string, number>();
  const lose: Lose = (kind, count = 1) => {
    if (count > 0) losses.set(kind, (losses.get(kind) ?? 0) + count);
  };
  const read = attempt(() => (isMigratedFolder(folder) ? readManifest(folder) : undefined));
  const earlier = read instanceof FormatError ? undefined : read;
  const drops = (keyOf: (of: Manifest) => string | null): boolean =>
    earlier !== undefined && keyOf(earlier) !== null && keyOf(earlier) !== keyOf(manifest);
  if (drops(({ identityKey }) => identityKey)) lose('set of signatures from --identity');
  if (drops(({ source }) => source.serverKey)) lose('key of the server');

  for (const path of paths) {
    const [entry = ''] = path.split('/');
    const isKept = Object.hasOwn(manifest.files, path);
    // The new file has the hash that the old manifest lists, so replacing can only mend damage.
    if (isKept && earlier?.files[path] === manifest.files[path]) continue;
    const result = attempt(() => {
      for (const [, kind, itemsOf] of LISTS.filter(([name]) => name.test(path))) {
        const kept = new Set(isKept ? readStored(staged, path, itemsOf) : []);
        lose(kind, readStored(folder, path, itemsOf).filter((item) => !kept.has(item)).length);
      }
      if (path !== originalsPath(entry)) return;
      if (isKept) compareOriginals(entry, folder, staged, lose);
      else lose('record');
    });
    if (result instanceof FormatError) lose('file that cannot be read');
  }
  return [...losses].map(([kind, count]) => countOf(count, kind, kind.replace(/^\w+/, '$&s')));
}

/** An original is kept if its bytes are held anywhere, or are the start of a file of its name. */
function compareOriginals(entry: string, folder: string, staged: string, lose: Lose): void {
  const open = (root: string): Originals & { bytesOf: (id: string) => Uint8Array } => {
    const originals = readStored(root, originalsPath(entry), parseOriginals);
    const bytesOf = (id: string): Uint8Array =>
      originals.objects.get(id) ?? readStored(root, blobPath(entry, id), (bytes) => bytes);
    return { ...originals, bytesOf };
  };
  const [old, fresh] = [open(folder), open(staged)];
  const held = new Set([...fresh.files.values(), ...fresh.objects.keys()]);
  for (const [path, id] of old.files) {
    if (held.has(id)) continue;
    held.add(id);
    // Earlier releases stored live journals unrepaired, and their white space is no loss.
    const tidy = (bytes: Uint8Array): Uint8Array =>
      journalAt(path) ? tidyBytes({ path, bytes }) : bytes;
    const bytes = tidy(old.bytesOf(id));
    const firstLost = [...fresh.files]
      .filter(([other]) => basename(other) === basename(path))
      .map(([, other]) => firstDifferingLine(bytes, tidy(fresh.bytesOf(other))) ?? Infinity)
      .reduce((a, b) => Math.max(a, b), 1);
    const lines = [...linesOf(bytes)].filter(({ number }) => number >= firstLost).length;
    lose(
      journalAt(path) ? 'line of a journal' : 'file',
      journalAt(path) ? lines : Math.min(lines, 1),
    );
  }
  // The shared folder has only the newest trees, which every new anchor replaces.
  if (entry !== ARCHIVE_FOLDER)
    lose(
      "object of a record's history",
      [...old.objects.keys()].filter((id) => !held.has(id)).length,
    );
}
