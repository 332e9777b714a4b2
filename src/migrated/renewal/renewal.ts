/**
 * One renewal: an RFC 6962 tree over a subject's objects and, once dcrtime has confirmed it, the
 * proof of its root. It keeps its leaves, so it still dates what a later migration leaves unchanged.
 */
import * as z from 'zod';
import { toHex } from '../../crypto/bytes.js';
import { sha256Hex } from '../../crypto/hash.js';
import { LogTree } from '../../crypto/rfc6962.js';
import { FormatError } from '../../findings/errors.js';
import { prettyJson } from '../../findings/report.js';
import { goJson } from '../../io/go-json.js';
import { decodeFile, hex64, unixTime } from '../../io/shape.js';
import { base64 } from '../../legacy/anchor-files.js';
import type { Timestamp } from '../../tstore/shapes.js';
import { unanchored } from '../../tstore/timestamps/build.js';
import { DCRTIME_PROOF, verifyDcrtimeProof } from '../../tstore/timestamps/dcrtime-proof.js';
import { TRILLIAN_PROOF } from '../../tstore/timestamps/trillian-proof.js';
import type { StoredFolder } from '../read/stored-folder.js';
import { RENEWAL_FOLDER, renewalFolder, TREE_FILE } from './names.js';
import { headerData, objectsOf } from './objects.js';

const VERSION = 1;
const DIGEST_BYTES = 32;

const anchorShape = z.strictObject({
  server: z.string(),
  txid: hex64,
  chaintimestamp: unixTime,
  proof: z.strictObject({
    type: z.string().refine((type): boolean => type === DCRTIME_PROOF, 'expected dcrtime'),
    digest: hex64,
    merkleroot: hex64,
    merklepath: z.array(hex64),
    extradata: z.string(),
  }),
});
const treeShape = z.strictObject({
  formatVersion: z.literal(VERSION, `this release reads version ${VERSION}`),
  anchor: anchorShape.nullable(),
  leaves: base64,
});

export type RenewalProof = z.output<typeof anchorShape>;

export class Renewal {
  readonly root: string;
  readonly folder: string;
  /** dcrtime's proof of the root. Undefined while that is pending. */
  anchor: RenewalProof | undefined;
  private readonly tree: LogTree;
  private readonly indexes: Map<string, number>;

  /** `digests` are the leaves, in hex. */
  constructor(
    readonly subject: string,
    readonly digests: readonly string[],
  ) {
    this.tree = new LogTree(digests.map((digest) => Buffer.from(digest, 'hex')));
    this.indexes = new Map(digests.map((digest, index) => [digest, index]));
    this.root = toHex(this.tree.root);
    this.folder = renewalFolder(subject, this.root);
  }

  /** The tree of what the folder holds now. */
  static of(store: StoredFolder, subject: string): Renewal {
    const digests = new Set<string>();
    for (const data of objectsOf(store, subject)) digests.add(sha256Hex(data));
    return new Renewal(subject, [...digests]);
  }

  /** Verifies the tree, and its proof up to a transaction id and a root. */
  static read(store: StoredFolder, subject: string, root: string): Renewal {
    return store.read(`${renewalFolder(subject, root)}/${TREE_FILE}`, (bytes) => {
      const { anchor, leaves } = decodeFile(treeShape, bytes);
      const digests = Array.from({ length: Math.ceil(leaves.length / DIGEST_BYTES) }, (_, i) =>
        leaves.toString('hex', i * DIGEST_BYTES, (i + 1) * DIGEST_BYTES),
      );
      const renewal = new Renewal(subject, digests);
      if (renewal.root !== root)
        throw new FormatError('its leaves do not give the root in its path');
      if (digests[0] !== sha256Hex(headerData(store.manifest.source.network, subject))) {
        throw new FormatError('it was made for another proposal or network');
      }
      if (anchor) {
        if (anchor.proof.digest !== root) throw new FormatError('its proof is of another root');
        verifyDcrtimeProof(anchor.proof);
        renewal.anchor = anchor;
      }
      return renewal;
    });
  }

  has(digest: string): boolean {
    return this.indexes.has(digest);
  }

  /** The timestamp has no transaction and no proofs unless this tree holds `data` and is confirmed. */
  timestampOf(data: string): Timestamp {
    const bare = unanchored(data);
    const leafindex = this.indexes.get(bare.digest);
    if (leafindex === undefined || !this.anchor) return bare;
    const { txid, proof } = this.anchor;
    const inclusion = {
      type: TRILLIAN_PROOF,
      digest: bare.digest,
      merkleroot: this.root,
      merklepath: this.tree.pathTo(leafindex).map(toHex),
      extradata: goJson({ leafindex, treesize: this.digests.length }),
    };
    return { ...bare, txid, merkleroot: proof.merkleroot, proofs: [inclusion, proof] };
  }

  treeFile(): string {
    const leaves = Buffer.from(this.digests.join(''), 'hex').toString('base64');
    return prettyJson({ formatVersion: VERSION, anchor: this.anchor ?? null, leaves });
  }
}

/** The roots of a subject's stored trees. A run that was killed can leave a folder without one. */
export function storedRoots(store: StoredFolder, subject: string): string[] {
  return store
    .list(`${RENEWAL_FOLDER}/${subject}`)
    .filter((root) => hex64.safeParse(root).success)
    .filter((root) => store.list(renewalFolder(subject, root)).includes(TREE_FILE));
}

/** Gives a function that finds the earliest confirmed renewal that holds some data. */
export function renewalFinder(
  store: StoredFolder,
  subject: string,
): (data: string) => Renewal | undefined {
  const timeOf = ({ anchor }: Renewal): number => anchor?.chaintimestamp ?? 0;
  const confirmed = storedRoots(store, subject)
    .map((root) => Renewal.read(store, subject, root))
    .filter(({ anchor }) => anchor)
    .sort((a, b) => timeOf(a) - timeOf(b));
  return (data) => confirmed.find((renewal) => renewal.has(sha256Hex(data)));
}
