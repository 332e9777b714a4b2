/** politeiad's own database, which holds the bytes that the leaves of its trees point to. */
import { setTimeout as sleep } from 'node:timers/promises';
import { toHex } from '../../crypto/bytes.js';
import { sha256 } from '../../crypto/hash.js';
import { attempt } from '../../findings/errors.js';
import { deriveSecret, encodeBlob, SECRET_PARAMETERS_KEY } from './blobs.js';
import { BATCH_BYTES, Database } from './database.js';
import type { Leaf, Tree } from './leaves.js';

const SCHEMA = { kv: 'k varchar, v longblob' };

/** The connection of a run that was just killed can take a moment to end. */
const LOOKS_FOR_POLITEIAD = 10;
const KEYS_PER_QUERY = 1000;

/** A key has the form of a UUID. It follows from the leaf, so a rerun adds no second row. */
export function blobKey(token: string, { digest }: Pick<Leaf, 'digest'>): string {
  return toHex(sha256(Buffer.from(token), digest)).replace(
    /^(.{8})(.{4})(.{4})(.{4})(.{12}).*/,
    '$1-$2-$3-$4-$5',
  );
}

export class BlobStore {
  private secret: Uint8Array | undefined;

  private constructor(
    private readonly database: Database,
    private readonly secretParameters: Buffer,
    /** The largest payload that fits a statement, in base64 and then in hex. */
    readonly maxPayload: number,
  ) {}

  static async open(database: Database): Promise<BlobStore> {
    const cure = 'start politeiad once, and stop it again';
    if (await database.firstUnknownTable(SCHEMA))
      throw database.failure(`it lacks the table kv as politeiad makes it; ${cure}`);
    const [row] = await database.query<{ v: Buffer; packet: string }>(
      'SELECT v, @@max_allowed_packet AS packet FROM kv WHERE k = ?',
      SECRET_PARAMETERS_KEY,
    );
    if (!row) throw database.failure(`politeiad has never used it; ${cure}`);
    return new BlobStore(database, row.v, (Number(row.packet) - 2 * BATCH_BYTES) / 2.7);
  }

  /** A running politeiad would keep its caches, and could fail on a tree that is still being signed. */
  async refuseIfInUse(): Promise<void> {
    for (let look = 0; look < LOOKS_FOR_POLITEIAD; look++) {
      const others = await this.database.query(
        'SELECT id FROM information_schema.processlist WHERE db = DATABASE() AND id <> CONNECTION_ID()',
      );
      if (others.length === 0) return;
      await sleep(200);
    }
    throw this.database.failure('another program is connected to it; stop politeiad first');
  }

  /** Needed only for unvetted records, since it takes about a second. */
  unlock(password: string): void {
    const secret = attempt(() => deriveSecret(password, this.secretParameters));
    if (!(secret instanceof Uint8Array))
      throw this.database.failure(
        "politeiad's secret does not follow from this password; give the one that it first started with",
      );
    this.secret = secret;
  }

  async write(tree: Tree): Promise<void> {
    const secret = tree.isVetted ? undefined : this.secret;
    if (!tree.isVetted && !secret)
      throw new Error('an unvetted record must not be stored in the clear');
    await this.database.insert(
      'INSERT INTO kv (k, v) VALUES ? ON DUPLICATE KEY UPDATE k = k',
      tree.leaves,
      (leaf) => [rowKey(tree, leaf), encodeBlob(leaf, secret)],
    );
  }

  async hasAllOf(tree: Tree): Promise<boolean> {
    for (let at = 0; at < tree.leaves.length; at += KEYS_PER_QUERY) {
      const keys = tree.leaves.slice(at, at + KEYS_PER_QUERY).map((leaf) => rowKey(tree, leaf));
      const rows = await this.database.query('SELECT k FROM kv WHERE k IN (?)', keys);
      if (rows.length < keys.length) return false;
    }
    return true;
  }
}

/** politeiad marks the row of an encrypted blob with a prefix. */
function rowKey({ token, isVetted }: Tree, leaf: Leaf): string {
  return (isVetted ? '' : 'e_') + blobKey(token, leaf);
}
