/** A payload's merkle root, and the two ways in which different files can have the same root. */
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

/** The tree hashes files and inner nodes alike, so a file of this size could pose as an inner node. */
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

/** Text is no inner node: the chance that two hashes happen to be text is below 1 in 2^70. */
function isText(bytes: Uint8Array): boolean {
  return isUtf8(bytes) && !/[^\P{Cc}\t\n\r]/u.test(asBuffer(bytes).toString());
}
