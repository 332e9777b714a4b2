/** One top-level name of the archive, read together with its history. */
import type { ReadBlob } from '../../checks/history/changes.js';
import { FormatError } from '../../findings/errors.js';
import type { Ledger } from '../../findings/ledger.js';
import { LIMITS } from '../../findings/limits.js';
import { readFolderHistory, type FolderHistory } from '../../git/folder-history.js';
import { textToName } from '../../git/objects.js';
import { Faults, ObjectStore, RecordingSource } from '../../git/store.js';
import { ANCHORS_FOLDER } from '../../legacy/layout.js';
import type { ArchiveCopy } from './archive-copy.js';
import { maxFilesIn, readFiles, type Intake } from './intake.js';
import type { Repairs } from './repairs.js';

export interface Folder extends Intake {
  name: string;
  history: FolderHistory | undefined;
  /** Git's objects. `recording` keeps each one that is read. Both are undefined without history. */
  store: ObjectStore | undefined;
  recording: RecordingSource | undefined;
  faults: Faults;
}

export interface FolderRequest {
  ledger: Ledger;
  repairs: Repairs;
  /** Read HEAD's state alone. */
  headOnly?: boolean;
  wanted?: (path: string) => boolean;
}

/**
 * Reads blobs for the sake of a message alone. Unlike a folder's `store` it records nothing, so what
 * it reads is not migrated, and what it cannot find is no gap in the history.
 */
export function blobReader(copy: ArchiveCopy, { name, files }: Folder): ReadBlob {
  return async (id) => {
    const file = files.find(({ blobId }) => blobId === id);
    if (file || !copy.history) return file?.bytes;
    return new ObjectStore(copy.history.objectsFor(name)).read(id, 'blob');
  };
}

export async function readFolder(
  copy: ArchiveCopy,
  name: string,
  { ledger, repairs, headOnly, wanted }: FolderRequest,
): Promise<Folder> {
  const faults = new Faults();
  const recording = copy.history && new RecordingSource(copy.history.objectsFor(name));
  const maxTreeBytes = name === ANCHORS_FOLDER ? LIMITS.gitObjectBytes : LIMITS.commitOrTreeBytes;
  const store = recording && new ObjectStore(recording, faults, maxTreeBytes);
  const treeName = textToName(name);
  const states = copy.history?.timeline.statesOf(treeName).slice(headOnly ? -1 : 0) ?? [];

  let history: FolderHistory | undefined;
  try {
    history = store && (await readFolderHistory(store, treeName, states, maxFilesIn(name)));
  } catch (error) {
    if (!(error instanceof FormatError)) throw error;
    ledger.report('limit.exceeded', { path: name }, error.message);
    history = { files: new Map(), head: undefined, complete: false };
  }
  const intake = await readFiles(copy, {
    name,
    head: history?.head,
    ledger,
    repairs,
    faults,
    wanted,
  });
  if (copy.readsFromGit(name) && !history?.head && intake.files.length === 0)
    intake.unavailable.add(name);
  return { ...intake, name, history, store, recording, faults };
}
