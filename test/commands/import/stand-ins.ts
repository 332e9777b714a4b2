/** The tables that Trillian and politeiad would make, a stand-in for the signer, and a reader of trees. */
import { createHash } from 'node:crypto';
import { gunzipSync } from 'node:zlib';
import { xsalsa20poly1305 } from '@noble/ciphers/salsa.js';
import { argon2id } from '@noble/hashes/argon2.js';
import { PASSWORDS, type startDatabase } from '../../support/database.js';

type Database = Awaited<ReturnType<typeof startDatabase>>;

const TABLES = `
  CREATE TABLE Trees (TreeId BIGINT PRIMARY KEY, TreeState ENUM('ACTIVE', 'FROZEN'), TreeType ENUM('LOG'),
    HashStrategy ENUM('RFC6962_SHA256'), HashAlgorithm ENUM('SHA256'), SignatureAlgorithm ENUM('ECDSA'),
    DisplayName VARCHAR(20), Description VARCHAR(200), CreateTimeMillis BIGINT, UpdateTimeMillis BIGINT,
    MaxRootDurationMillis BIGINT, PrivateKey MEDIUMBLOB, PublicKey MEDIUMBLOB, Deleted BOOLEAN, DeleteTimeMillis BIGINT);
  CREATE TABLE TreeControl (TreeId BIGINT PRIMARY KEY, SigningEnabled BOOLEAN, SequencingEnabled BOOLEAN, SequenceIntervalSeconds INT);
  CREATE TABLE TreeHead (TreeId BIGINT, TreeHeadTimestamp BIGINT, TreeSize BIGINT, RootHash VARBINARY(255),
    RootSignature VARBINARY(1024), TreeRevision BIGINT, PRIMARY KEY (TreeId, TreeRevision));
  CREATE TABLE LeafData (TreeId BIGINT, LeafIdentityHash VARBINARY(255), LeafValue LONGBLOB, ExtraData LONGBLOB,
    QueueTimestampNanos BIGINT, PRIMARY KEY (TreeId, LeafIdentityHash));
  CREATE TABLE Unsequenced (TreeId BIGINT, Bucket INT, LeafIdentityHash VARBINARY(255), MerkleLeafHash VARBINARY(255),
    QueueTimestampNanos BIGINT, QueueID VARBINARY(32), PRIMARY KEY (TreeId, QueueTimestampNanos));
  CREATE TABLE simnet_kv.kv (k VARCHAR(255) PRIMARY KEY, v LONGBLOB)`;

const sha256 = (...parts: Uint8Array[]) =>
  createHash('sha256').update(Buffer.concat(parts)).digest();
const SALT = Buffer.alloc(16, 7);
const SECRET = argon2id(PASSWORDS.politeiad, SALT, { t: 1, m: 32, p: 4, dkLen: 32 });

/** Leaves the databases as they are after politeiad's first start. */
export async function install(database: Database): Promise<void> {
  await database.reset('simnet', TABLES);
  const params = { time: 1, memory: 32, threads: 4, keylen: 32, salt: SALT.toString('base64') };
  const row = JSON.stringify({ digest: sha256(SECRET).toString('base64'), params });
  await database.sql("INSERT INTO simnet_kv.kv VALUES ('store-mysql-encryptionkeyparams', ?)", row);
}

function rootOf(hashes: Buffer[]): Buffer {
  if (hashes.length === 1) return hashes[0];
  const left = 2 ** Math.floor(Math.log2(hashes.length - 1));
  return sha256(Buffer.of(1), rootOf(hashes.slice(0, left)), rootOf(hashes.slice(left)));
}

/** Signs each queued tree once. `order` is how it takes the leaves. */
export async function signQueued({ sql }: Database, order = 'ASC'): Promise<void> {
  for (const { TreeId } of await sql('SELECT DISTINCT TreeId FROM Unsequenced')) {
    const rows = await sql(
      `SELECT MerkleLeafHash FROM Unsequenced WHERE TreeId = ? ORDER BY QueueTimestampNanos ${order}`,
      BigInt(TreeId),
    );
    const head = [
      BigInt(TreeId),
      2,
      rows.length,
      rootOf(rows.map((row) => row.MerkleLeafHash)),
      '',
      1,
    ];
    await sql(
      'DELETE FROM Unsequenced WHERE TreeId = ?; INSERT INTO TreeHead VALUES (?)',
      head[0],
      head,
    );
  }
}

/** Each leaf of a token's tree in order, with the payload of the blob that it points to. */
export async function readTree({ sql }: Database, token: string) {
  const rows = await sql(
    'SELECT LeafValue, ExtraData FROM LeafData WHERE TreeId = ? ORDER BY QueueTimestampNanos',
    Buffer.from(token, 'hex').readBigInt64LE(),
  );
  const blobs = new Map(
    (await sql('SELECT k, v FROM simnet_kv.kv')).map(({ k, v }) => [k as string, v as Buffer]),
  );
  return rows.map(({ LeafValue, ExtraData }) => {
    const { k, d: descriptor, s: state } = JSON.parse(String(ExtraData));
    const blob = blobs.get(state === 1 ? `e_${k}` : k)!;
    const packed =
      state === 1
        ? xsalsa20poly1305(SECRET, blob.subarray(8, 32)).decrypt(blob.subarray(32))
        : blob;
    // The payload is the last field. Every payload is an object, so its base64 starts with "ey".
    const [data] = /ey[\w+/]*=*(?=\0$)/.exec(gunzipSync(packed).toString('latin1'))!;
    const payload = Buffer.from(data, 'base64');
    if (!sha256(payload).equals(LeafValue)) throw new Error('a blob is not what its leaf says');
    return { descriptor, state, content: JSON.parse(payload.toString()) };
  });
}

/** Every row that an import can write, but for the times and nonces that differ between runs. */
export async function contentsOf({ sql }: Database) {
  return sql(`SELECT TreeId, Description FROM Trees ORDER BY 1; SELECT * FROM TreeHead ORDER BY 1, 2;
    SELECT * FROM LeafData ORDER BY 1, 2; SELECT * FROM Unsequenced ORDER BY 1, 5; SELECT k FROM simnet_kv.kv ORDER BY 1`);
}
