/** Trillian and politeiad themselves, on loopback. CONTRIBUTING.md lists the variables that name them. */
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { join } from 'node:path';
import { afterThisFile } from './clean-up.js';
import { MYSQLD, PASSWORDS, type startDatabase } from './database.js';
import { scratch } from './folders.js';
import { selfSigned } from './migrations.js';
import { freePort, startProgram } from './programs.js';

const {
  POLITEIA_TEST_POLITEIAD: POLITEIAD,
  POLITEIA_TEST_TRILLIAN_SCHEMA: SCHEMA,
  POLITEIA_TEST_TRILLIAN_SERVER: LOG_SERVER,
  POLITEIA_TEST_TRILLIAN_SIGNER: SIGNER,
} = process.env;

export const HAS_LIVE_POLITEIA = [MYSQLD, POLITEIAD, SCHEMA, LOG_SERVER, SIGNER].every(Boolean);

/** Stands in for dcrdata, whose best block is past every vote, and for a dcrtime that is down. */
async function startOutsideWorld() {
  const { cert, key } = selfSigned();
  const [dcrdata, dcrtime] = [await freePort(), await freePort()];
  const servers = [
    createServer(({ url }, response) => {
      response.statusCode = url === '/api/block/best' ? 200 : 404;
      response.end(JSON.stringify({ height: 9_000_000 }));
    }).listen(dcrdata, '127.0.0.1'),
    createTlsServer({ cert: readFileSync(cert), key: readFileSync(key) }, (_, response) =>
      response.writeHead(503).end(),
    ).listen(dcrtime, '127.0.0.1'),
  ];
  afterThisFile(() => servers.forEach((server) => server.close().closeAllConnections()));
  return { dcrdata: `127.0.0.1:${dcrdata}`, dcrtime: `127.0.0.1:${dcrtime}`, cert };
}

/** A new installation for testnet. Its politeiad has run once, and is stopped. */
export async function installPoliteia(database: Awaited<ReturnType<typeof startDatabase>>) {
  await database.reset('testnet3', readFileSync(SCHEMA!, 'utf8'));
  const [home, world, tlog, port] = [
    scratch(),
    await startOutsideWorld(),
    await freePort(),
    await freePort(),
  ];
  const trillian = [
    '--logtostderr',
    `--mysql_uri=trillian:${PASSWORDS.trillian}@tcp(127.0.0.1:${database.port})/testnet3_trillian`,
    '--http_endpoint=',
  ];
  const logServer = await startProgram(
    LOG_SERVER!,
    [...trillian, `--rpc_endpoint=127.0.0.1:${tlog}`],
    /RPC server starting/,
  );
  const signing = [
    '--force_master',
    '--batch_size=1000',
    '--sequencer_guard_window=0',
    '--sequencer_interval=200ms',
  ];
  const signer = await startProgram(
    SIGNER!,
    [...trillian, ...signing, '--rpc_endpoint=127.0.0.1:0'],
    /RPC server starting/,
  );
  const start = (...more: string[]) =>
    startProgram(
      POLITEIAD!,
      [
        ...[
          '--testnet',
          `--appdata=${home}`,
          `--identity=${home}/identity.json`,
          `--listen=127.0.0.1:${port}`,
          '--rpcuser=user',
          '--rpcpass=pass',
        ],
        ...[`--dbhost=127.0.0.1:${database.port}`, `--tloghost=localhost:${tlog}`],
        ...[
          `--dcrtimehost=${world.dcrtime}`,
          `--dcrtimecert=${world.cert}`,
          `--dcrdatahost=${world.dcrdata}`,
        ],
        ...['pi', 'comments', 'dcrdata', 'ticketvote', 'usermd'].map((name) => `--plugin=${name}`),
        `--pluginsetting=dcrdata,hosthttp,http://${world.dcrdata}`,
        `--pluginsetting=dcrdata,hostws,ws://${world.dcrdata}/ps`,
        ...more,
      ],
      /Listen: /,
      { DBPASS: PASSWORDS.politeiad, HOME: home },
    );
  await (await start()).stop();
  const [url, cert] = [`https://127.0.0.1:${port}`, join(home, 'https.cert')];
  return {
    home,
    url,
    cert,
    tlog,
    world,
    start,
    flags: ['--politeiad', url, '--rpc-cert', cert],
    stop: () => Promise.all([logServer.stop(), signer.stop()]),
  };
}
