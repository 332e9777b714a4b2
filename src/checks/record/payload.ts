/** A payload's merkle root, and the two ways in which other files than the author's can give it. */
import { isUtf8 } from 'node:buffer';
import { asBuffer, toHex } from '../../crypto/bytes.js';
import { MerkleTree } from '../../crypto/merkle.js';
import { quote } from '../../findings/text.js';

export interface HashedFile {
  name: string;
  /** SHA-256, in hex. */
  digest: string;
  bytes: Uint8Array;
}

/** Leaves and inner nodes are hashed alike, and an inner node is two hashes. */
const NODE_BYTES = 64;

export function payloadRoot(files: readonly HashedFile[]): { root: string; ambiguity?: string } {
  const tree = new MerkleTree(files.map(({ digest }) => Buffer.from(digest, 'hex')));
  const root = toHex(tree.root);
  const node = files.find(couldBeNode);
  if (node) {
    const ambiguity = `${quote(node.name)} is 64 bytes that are no text, as two hashes of other files would be`;
    return { root, ambiguity };
  }
  if (!tree.endsInRepeat) return { root };
  return { root, ambiguity: 'a file is there twice, and the root is the same without its copy' };
}

export function couldBeNode({ bytes }: HashedFile): boolean {
  return bytes.length === NODE_BYTES && !isText(bytes);
}

/** Two hashes pass for text less than once in 2^70 tries. */
function isText(bytes: Uint8Array): boolean {
  return isUtf8(bytes) && !/[^\P{Cc}\t\n\r]/u.test(asBuffer(bytes).toString());
}
