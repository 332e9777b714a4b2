/**
 * Until February 2019, the first edit after a restart of the server deleted no attachment. A file
 * that the author had removed stayed in the version and in its merkle root, unsigned.
 */
import { verifySignedText, type Engine } from '../../crypto/engine.js';
import { INDEX_FILE, METADATA_FILE } from '../../legacy/layout.js';
import type { General, PayloadFile } from '../../legacy/model.js';
import { payloadRoot } from './payload.js';

/** Every subset costs a signature check. The server took five attachments in one edit. */
const MAX_ATTACHMENTS = 8;

/** The attachments without which the author's signature fits the payload, if there are any. */
export function findUnsignedFiles(
  engine: Engine,
  author: General,
  payload: readonly PayloadFile[],
): PayloadFile[] | undefined {
  // Every server that had this fault wrote the name into the author's stream. Later ones did not.
  if (author.name === undefined || !payload.some(({ name }) => name === INDEX_FILE)) {
    return undefined;
  }
  const attachments = payload.filter(({ name }) => name !== INDEX_FILE && name !== METADATA_FILE);
  if (attachments.length > MAX_ATTACHMENTS) return undefined;
  for (let subset = 1; subset < 2 ** attachments.length; subset++) {
    const unsigned = attachments.filter((_, i) => subset & (1 << i));
    const { root, ambiguity } = payloadRoot(payload.filter((file) => !unsigned.includes(file)));
    if (!ambiguity && verifySignedText(engine, author, root)) return unsigned;
  }
  return undefined;
}
