/** One connection to MySQL or MariaDB. Every failure is a RunError that holds no password. */
import { createConnection, type Connection } from 'mysql2/promise';
import { causeOf, RunError, systemCode } from '../../findings/errors.js';
import { isLoopbackHost } from '../../io/endpoint.js';

export interface Login {
  /** As HOST:PORT. */
  address: string;
  user: string;
  password: string;
  database: string;
}

/** By table: its columns in order, each as its name and its type. */
export type Schema = Record<string, string>;

/** A statement's values are sent in hex, so this stays far below any server's limit on a packet. */
export const BATCH_BYTES = 512 * 1024;

export class Database {
  private constructor(
    private readonly connection: Connection,
    private readonly name: string,
  ) {}

  static async connect({ address, user, password, database }: Login): Promise<Database> {
    const [, host, port = '3306'] =
      /^\[?([\w.-]+|[\da-f:]+(?=\]))\]?(?::(\d{1,5}))?$/i.exec(address) ?? [];
    if (!host) throw new RunError('usage', '--db must be HOST:PORT');
    const name = `the database ${database} at ${address}`;
    try {
      const numbers = { supportBigNumbers: true, bigNumberStrings: true };
      const connection = await createConnection({
        host,
        port: Number(port),
        user,
        password,
        database,
        ...numbers,
        // MySQL 8 can send a public key with which to encrypt the password. Over a network, someone
        // could replace that key and read the password.
        allowPublicKeyRetrieval: isLoopbackHost(host),
      });
      // A connection that breaks while it is idle fails its next statement.
      connection.on('error', () => undefined);
      // A server may be set to commit nothing unasked, which would lose the blobs.
      await connection.query('SET autocommit = 1');
      return new Database(connection, name);
    } catch (error) {
      throw new RunError('remote', `cannot open ${name}: ${whyNotConnected(error)}`);
    }
  }

  /** Numbers of 64 bits come as text. */
  async query<Row>(sql: string, ...values: unknown[]): Promise<Row[]> {
    try {
      return (await this.connection.query(sql, values))[0] as Row[];
    } catch (error) {
      throw this.failure(`${causeOf(error)}; once that is mended, run the same command again`);
    }
  }

  /**
   * `sql` has one `?` for a list of rows. Rows are made a batch at a time, to save memory, and the
   * next batch is made while the server stores this one.
   */
  async insert<Item>(sql: string, items: Item[], rowOf: (item: Item) => unknown[]): Promise<void> {
    let [batch, bytes, storing]: [unknown[][], number, Promise<unknown>?] = [[], 0];
    for (const item of items) {
      const row = rowOf(item);
      batch.push(row);
      bytes += row.reduce<number>(
        (sum, value) => sum + (Buffer.isBuffer(value) ? value.length : 16),
        0,
      );
      if (bytes < BATCH_BYTES) continue;
      await storing;
      [storing, batch, bytes] = [this.query(sql, batch), [], 0];
    }
    await storing;
    if (batch.length > 0) await this.query(sql, batch);
  }

  /** Gives the first table that is absent, or is not exactly as `schema` has it. */
  async firstUnknownTable(schema: Schema): Promise<string | undefined> {
    // A table without transactions could be left with half a tree.
    const columns = await this.query<Record<'owner' | 'shape', string>>(
      `SELECT table_name AS owner, CONCAT(column_name, ' ', data_type) AS shape
       FROM information_schema.columns JOIN information_schema.tables USING (table_schema, table_name)
       WHERE table_schema = DATABASE() AND engine = 'InnoDB' ORDER BY ordinal_position`,
    );
    const shapeOf = (table: string): string =>
      columns
        .flatMap(({ owner, shape }) => (owner.toLowerCase() === table.toLowerCase() ? shape : []))
        .join(', ');
    return Object.keys(schema).find((table) => shapeOf(table) !== schema[table]);
  }

  failure(cause: string): RunError {
    return new RunError('remote', `${this.name}: ${cause}`);
  }

  /** The server undoes a transaction that was not committed, and frees any lock. */
  close(): void {
    this.connection.destroy();
  }
}

function whyNotConnected(error: unknown): string {
  const code = systemCode(error);
  if (code === 'PUBLIC_KEY_RETRIEVAL_NOT_ALLOWED')
    return "it asks for the password in a way that is not safe over a network; use localhost, on the database's machine or through a tunnel";
  const cure = code === 'ER_ACCESS_DENIED_ERROR' ? '; check the user and its password file' : '';
  return `${causeOf(error) || code}${cure}`;
}
