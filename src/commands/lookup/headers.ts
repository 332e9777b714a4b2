/**
 * Fetches a node's headers up to a checkpoint. They come oldest first, so none can be trusted until
 * the last has matched the checkpoint.
 */
import type { Progress } from '../../archive/verification/options.js';
import { blockName, HEADER_BYTES, parseHeader } from '../../decred/block.js';
import type { Checkpoint } from '../../decred/networks.js';
import { RunError } from '../../findings/errors.js';
import { bytesFromHex, type ChainSource } from './sources/chain-source.js';

/** The headers' bytes, or a text that says what was false. Undefined if the source gives none. */
export async function fetchHeaderRun(
  source: ChainSource,
  from: number,
  checkpoint: Checkpoint,
  onProgress: ((progress: Progress) => void) | undefined,
): Promise<Buffer | string | undefined> {
  let parent = await source.hashAt(from - 1);
  if (parent === undefined) return undefined;
  const total = checkpoint.height - from + 1;
  const pieces: Buffer[] = [];
  for (let done = 0; done < total;) {
    onProgress?.({ phase: 'headers', done, total });
    const listed = (await source.headersAfter?.(parent, checkpoint.hash)) ?? [];
    if (listed.length === 0 && done === 0) return undefined;
    if (listed.length === 0) {
      const cause = `${source.name} has no block past ${from + done - 1}, short of the checkpoint at ${checkpoint.height}`;
      throw new RunError('remote', `${cause}; let it sync, or pass a lower --checkpoint`);
    }
    const headers: Buffer[] = [];
    for (const hex of listed.slice(0, total - done)) {
      const bytes = bytesFromHex(hex);
      if (bytes?.length !== HEADER_BYTES) return `block ${from + done} has no well-formed header`;
      const header = parseHeader(bytes);
      if (header.parent !== parent || header.height !== from + done++) {
        return `${blockName(header)} does not link to the header before it`;
      }
      parent = header.hash;
      headers.push(bytes);
    }
    pieces.push(Buffer.concat(headers));
  }
  if (parent === checkpoint.hash) return Buffer.concat(pieces);
  const found = blockName({ height: checkpoint.height, hash: parent });
  return `${found} is not the checkpoint ${checkpoint.hash}, so one of them is of another chain`;
}
