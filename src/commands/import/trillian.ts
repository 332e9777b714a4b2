/**
 * Trillian's database, as of its version 1.4.1. Leaves are only queued here: Trillian's own signer
 * builds each tree from its queue.
 * https://github.com/google/trillian/blob/v1.4.1/storage/mysql/schema/storage.sql
 */
import { asBuffer, toHex } from '../../crypto/bytes.js';
import { sha256 } from '../../crypto/hash.js';
import { STATE } from '../../tstore/shapes.js';
import { blobKey } from './blob-store.js';
import { Database } from './database.js';
import { leafHash, VOTE_DESCRIPTORS, type Leaf, type Tree } from './leaves.js';

const SCHEMA = {
  Trees:
    'TreeId bigint, TreeState enum, TreeType enum, HashStrategy enum, HashAlgorithm enum, SignatureAlgorithm enum, DisplayName varchar, Description varchar, CreateTimeMillis bigint, UpdateTimeMillis bigint, MaxRootDurationMillis bigint, PrivateKey mediumblob, PublicKey mediumblob, Deleted tinyint, DeleteTimeMillis bigint',
  TreeControl:
    'TreeId bigint, SigningEnabled tinyint, SequencingEnabled tinyint, SequenceIntervalSeconds int',
  TreeHead:
    'TreeId bigint, TreeHeadTimestamp bigint, TreeSize bigint, RootHash varbinary, RootSignature varbinary, TreeRevision bigint',
  LeafData:
    'TreeId bigint, LeafIdentityHash varbinary, LeafValue longblob, ExtraData longblob, QueueTimestampNanos bigint',
  Unsequenced:
    'TreeId bigint, Bucket int, LeafIdentityHash varbinary, MerkleLeafHash varbinary, QueueTimestampNanos bigint, QueueID varbinary',
};

/** A tree's description starts with this and ends with its root, so that a rerun knows its own work. */
const MARK = 'politeia-archive import ';

/** politeiad fetches a whole tree in one reply of this size at most. */
const REPLY_BYTES = 20 * 1024 * 1024;
/** What a leaf takes in that reply beside its extra data: three hashes, two times and its index. */
const LEAF_BYTES = 140;

/** A token is its tree's id, as 8 little-endian bytes. */
function treeIdOf(token: string): bigint {
  return Buffer.from(token, 'hex').readBigInt64LE();
}

function tokenOf(treeId: string): string {
  const bytes = Buffer.alloc(8);
  bytes.writeBigInt64LE(BigInt(treeId));
  return toHex(bytes);
}

function extraDataOf(key: string, descriptor: string, isVetted: boolean): Buffer {
  return Buffer.from(
    JSON.stringify({ k: key, d: descriptor, s: isVetted ? STATE.vetted : STATE.unvetted }),
  );
}

/** Whether politeiad could fetch a tree that has these leaves and this many votes. */
export function fitsOneReply(leaves: readonly Leaf[], votes: number): boolean {
  const key = blobKey('', { digest: new Uint8Array() });
  const bytesOf = (descriptors: readonly string[]): number =>
    descriptors.reduce((sum, each) => sum + LEAF_BYTES + extraDataOf(key, each, true).length, 0);
  return (
    bytesOf(leaves.map(({ descriptor }) => descriptor)) + votes * bytesOf(VOTE_DESCRIPTORS) <=
    REPLY_BYTES
  );
}

export class Trillian {
  private constructor(private readonly database: Database) {}

  /** Waits until no other import is writing to this database. */
  static async open(database: Database, onWait: () => void): Promise<Trillian> {
    const unknown = await database.firstUnknownTable(SCHEMA);
    if (unknown)
      throw database.failure(`its table ${unknown} is absent, or is not as Trillian 1.4.1 has it`);
    const lock = async (seconds: number): Promise<boolean> => {
      const sql = "SELECT GET_LOCK(CONCAT('import ', LEFT(DATABASE(), 50)), ?) AS held";
      return Number((await database.query<{ held: unknown }>(sql, seconds))[0]?.held) === 1;
    };
    while (!(await lock(5))) onWait();
    return new Trillian(database);
  }

  /** By token: the root with which an import made the tree, or undefined if none made it. */
  async trees(): Promise<Map<string, string | undefined>> {
    const rows = await this.database.query<{ id: string; mark: string | null }>(
      'SELECT TreeId AS id, IF(Deleted, NULL, Description) AS mark FROM Trees',
    );
    return new Map(
      rows.map(({ id, mark }) => [
        tokenOf(id),
        mark?.startsWith(MARK) ? mark.slice(MARK.length) : undefined,
      ]),
    );
  }

  /** Nothing of the tree is seen until `commit`, so whatever stops the run, it is whole or absent. */
  async queue({ token, isVetted, leaves, root }: Tree): Promise<void> {
    const { database } = this;
    const [id, now, none] = [treeIdOf(token), Date.now(), Buffer.alloc(0)];
    const kind = ['ACTIVE', 'LOG', 'RFC6962_SHA256', 'SHA256', 'ECDSA'];
    await database.query('START TRANSACTION');
    const insertOne = (table: string, row: unknown[]): Promise<unknown> =>
      database.query(`INSERT INTO ${table} VALUES ?`, [row]);
    await insertOne('Trees', [id, ...kind, '', MARK + root, now, now, 0, none, none, false, null]);
    await insertOne('TreeControl', [id, true, true, 60]);
    // The signer takes leaves in the order of their times, and only times that are past by its own clock.
    await insertOne('TreeHead', [id, 1, 0, sha256(), none, 0]);
    const byTime = leaves.map((leaf, i) => ({ leaf, hash: leafHash(leaf), time: i + 1 }));
    // InnoDB stores rows much faster in the order of their keys.
    const byKey = byTime.toSorted((a, b) => Buffer.compare(a.hash, b.hash));
    await database.insert('INSERT INTO LeafData VALUES ?', byKey, ({ leaf, hash, time }) => [
      id,
      hash,
      asBuffer(leaf.digest),
      extraDataOf(blobKey(token, leaf), leaf.descriptor, isVetted),
      time,
    ]);
    await database.insert('INSERT INTO Unsequenced VALUES ?', byTime, ({ hash, time }) => [
      id,
      0,
      hash,
      hash,
      time,
      null,
    ]);
  }

  async commit(): Promise<void> {
    await this.database.query('COMMIT');
  }

  /** By token: how many of the tree's leaves the signer has taken in. */
  async sizes(): Promise<Map<string, number>> {
    const rows = await this.database.query<Record<'id' | 'size', string>>(
      'SELECT TreeId AS id, MAX(TreeSize) AS size FROM TreeHead GROUP BY TreeId',
    );
    return new Map(rows.map(({ id, size }) => [tokenOf(id), Number(size)]));
  }

  /** The root that the signer gave the tree at that size. politeiad may have added leaves since. */
  async rootAt(token: string, size: number): Promise<string | undefined> {
    const [head] = await this.database.query<{ root: Buffer }>(
      'SELECT RootHash AS root FROM TreeHead WHERE TreeId = ? AND TreeSize = ?',
      treeIdOf(token),
      size,
    );
    return head && toHex(head.root);
  }
}
