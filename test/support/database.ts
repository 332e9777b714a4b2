/** A real MySQL or MariaDB on loopback. POLITEIA_TEST_MYSQLD names its `mysqld` or `mariadbd`. */
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { createConnection } from 'mysql2/promise';
import { afterThisFile } from './clean-up.js';
import { scratch } from './folders.js';
import { freePort, startProgram } from './programs.js';

export const MYSQLD = process.env.POLITEIA_TEST_MYSQLD;
export const PASSWORDS = { politeiad: 'politeiad-s3cret', trillian: 'trillian-s3cret' };

export async function startDatabase() {
  const [home, port] = [scratch(), await freePort()];
  const own = ['--no-defaults', `--datadir=${home}/data`, `--user=${userInfo().username}`];
  const isMaria = execFileSync(MYSQLD!, ['--version'], { encoding: 'utf8' }).includes('MariaDB');
  if (isMaria)
    execFileSync(
      'mariadb-install-db',
      [...own, '--auth-root-authentication-method=normal', '--skip-test-db'],
      { stdio: 'pipe' },
    );
  else execFileSync(MYSQLD!, [...own, '--initialize-insecure'], { stdio: 'pipe' });
  const socketPath = join(home, 'socket');
  const listen = ['--bind-address=127.0.0.1', `--port=${port}`, `--socket=${socketPath}`];
  await startProgram(
    MYSQLD!,
    [...own, ...listen, ...(isMaria ? [] : ['--mysqlx=OFF'])],
    /ready for connections/,
  );

  const connect = (database?: string) =>
    createConnection({
      socketPath,
      user: 'root',
      database,
      multipleStatements: true,
      supportBigNumbers: true,
      bigNumberStrings: true,
    });
  const root = await connect();
  root.on('error', () => undefined);
  afterThisFile(() => root.destroy());
  const sql = async (text: string, ...values: unknown[]) =>
    (await root.query(text, values))[0] as Record<string, never>[];
  for (const [user, password] of Object.entries(PASSWORDS)) {
    await sql("CREATE USER ?@'%' IDENTIFIED BY ?", user, password);
    writeFileSync(join(home, user), `${password}\n`);
  }
  return {
    port,
    isMaria,
    sql,
    connect,
    flags: [
      '--db',
      `127.0.0.1:${port}`,
      '--db-password-file',
      join(home, 'politeiad'),
      '--tlog-password-file',
      join(home, 'trillian'),
    ],
    /** Makes the two databases anew, as upstream's set-up names them. */
    async reset(network: string, trillianTables: string): Promise<void> {
      for (const [suffix, user] of [
        ['kv', 'politeiad'],
        ['trillian', 'trillian'],
      ]) {
        const name = `${network}_${suffix}`;
        await sql(
          `DROP DATABASE IF EXISTS ${name}; CREATE DATABASE ${name}; GRANT ALL ON ${name}.* TO ?@'%'`,
          user,
        );
      }
      await sql(`USE ${network}_trillian; ${trillianTables}`);
    },
  };
}
