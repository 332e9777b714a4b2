/** Where `migrate` keeps and finds the results of the ballots that it has been through. */
import { join } from 'node:path';
import type { SavedBallots } from '../../archive/verification/run.js';
import type { Trust } from '../../checks/context.js';
import { LIMITS } from '../../findings/limits.js';
import { fixedFile } from '../../io/output-file.js';
import { replaceFile } from '../../io/output/files.js';
import type { OutputFolder } from '../../io/output/output-folder.js';
import { readRegularFile } from '../../io/source.js';
import type { ArchiveFile } from '../../legacy/model.js';
import { proposalPath } from '../../migrated/format/names.js';
import { decodeSigners, encodeSigners, type SignersInput } from '../../migrated/format/signers.js';

export class FolderBallots implements SavedBallots {
  /** The proposals whose vote signatures this run did not verify itself. */
  readonly recalled = new Set<string>();

  constructor(
    private readonly out: OutputFolder,
    private readonly trust: Trust,
    private readonly overwrite: boolean,
  ) {}

  recall(token: string, ballot: ArchiveFile): Uint8Array | undefined {
    const finished = join(this.out.path, proposalPath(token, 'signers'));
    for (const path of this.overwrite ? [] : [this.workPath(token), finished]) {
      const bytes = readIfThere(path);
      const results = bytes && decodeSigners(this.inputOf(ballot), bytes);
      if (!results) continue;
      this.recalled.add(token);
      return results;
    }
    return undefined;
  }

  async remember(token: string, ballot: ArchiveFile, results: Uint8Array): Promise<void> {
    const text = encodeSigners(this.inputOf(ballot), results, this.trust.serverKey !== undefined);
    if (text === undefined) return;
    this.out.keepWork();
    await replaceFile(this.workPath(token), fixedFile('', text));
  }

  private workPath(token: string): string {
    return join(this.out.work, `${token}-signers.json`);
  }

  private inputOf({ bytes }: ArchiveFile): SignersInput {
    return { network: this.trust.network.name, serverKey: this.trust.serverKey, ballot: bytes };
  }
}

/** A saved ballot that cannot be read only means that the work is done again. */
function readIfThere(path: string): Uint8Array | undefined {
  try {
    return readRegularFile(path, LIMITS.fileBytes);
  } catch {
    return undefined;
  }
}
