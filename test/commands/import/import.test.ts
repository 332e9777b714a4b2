/** Against a real database, with the tables and the signer of stand-ins.ts. */
import { once } from 'node:events';
import { createServer, connect, type AddressInfo } from 'node:net';
import { join } from 'node:path';
import { beforeAll, beforeEach, describe, expect, it, onTestFinished } from 'vitest';
import { importMigration } from '../../../src/commands/import/import.js';
import {
  cmsScenario,
  CENSORED_TEXT,
  LegacyServer,
  PRIVATE_MARK,
  stoppedServerScenario,
} from '../../builder/index.js';
import { put } from '../../support/archives.js';
import { startCli } from '../../support/cli.js';
import { writtenDataFolder } from '../../support/data-folders.js';
import { MYSQLD, PASSWORDS, startDatabase } from '../../support/database.js';
import { alter, copyOf, scratch } from '../../support/folders.js';
import { until } from '../../support/programs.js';
import { run } from '../../support/run.js';
import { codesOf } from '../../support/scenario.js';
import { contentsOf, install, readTree, signQueued } from './stand-ins.js';

describe.skipIf(!MYSQLD)('import', () => {
  const { server, tokens, tickets } = stoppedServerScenario();
  const [alice, bob] = [server.user('alice'), server.user('bob')];
  const rfp = server.propose({ name: 'Request', author: alice, linkBy: 2_000_000_000 });
  const bids = ['First', 'Second', 'Gone'].map((name) =>
    server.propose({ name, author: bob, linkTo: rfp }),
  );
  server.startRunoff(bids, { eligible: tickets });
  server.abandon(bids[2]);
  const old = server.propose({
    name: 'Old',
    author: alice,
    structVersion: 1,
    attachments: { 'a.txt': 'Kept' },
  });
  server.authorize(old);
  server.edit(old, { text: 'Edited' });
  server.comment(old, bob, 'Liked');
  for (let i = 0; i < 3; i++) {
    server.like(old, alice, '1');
    server.wait(-3);
  }
  const { flags, options, migrate } = writtenDataFolder(server);

  let database: Awaited<ReturnType<typeof startDatabase>>;
  let out: string;
  let expected: unknown;
  const args = (...more: string[]) => [
    'import',
    out,
    ...flags,
    ...database.flags,
    '--include-unpublished',
    ...more,
  ];

  async function whileSigning<T>(work: Promise<T>, order?: string): Promise<T> {
    let isDone = false;
    const done = work.finally(() => (isDone = true));
    await until(async () => isDone || void (await signQueued(database, order)));
    return done;
  }

  const direct = (more = {}) => {
    const login = (user: keyof typeof PASSWORDS, name: string) => ({
      address: database.flags[1],
      user,
      password: PASSWORDS[user],
      database: `simnet_${name}`,
    });
    const logins = { blobs: login('politeiad', 'kv'), trees: login('trillian', 'trillian') };
    return importMigration(out, {
      ...options,
      ...logins,
      includeUnpublished: true,
      mayWrite: async () => true,
      ...more,
    });
  };

  beforeAll(async () => {
    database = await startDatabase();
    ({ out } = await migrate({ includeUnpublished: true, includeCensored: true }));
    await install(database);
    await whileSigning(direct());
    expected = await contentsOf(database);
  });
  beforeEach(() => install(database));

  it('writes every version, entry and signature, and no private text in the clear', async () => {
    const { code, stdout, stderr } = await whileSigning(run(args()));
    expect([code, stdout]).toEqual([0, expect.stringContaining('Wrote 9 records')]);
    expect(stdout).toMatch(/2 likes that cancel out/);
    expect(stdout + stderr).not.toContain('s3cret');
    const of = async (token: string, kind: string) =>
      (await readTree(database, token))
        .filter(({ descriptor }) => descriptor.includes(kind))
        .map(({ content }) => content);

    expect(await of(old, 'rindex')).toMatchObject([
      { version: 1, iteration: 1 },
      { version: 2 },
      { version: 3, iteration: 3, metadata: { legacy: { 101: expect.any(String) } } },
    ]);
    const files = (await of(old, 'pd-file')).map(({ payload }) => atob(payload));
    expect(files).toEqual([
      'Old\nA proposal.',
      'Kept',
      'Old\nEdited',
      expect.stringContaining(`"legacytoken":"${old}"`),
    ]);
    const signatures = (await of(old, 'mdstream'))
      .filter((s) => s.pluginid === 'usermd' && s.streamid === 1)
      .map((s) => JSON.parse(s.payload).signature);
    const roots = (await of(old, 'recordmd')).map(({ merkle }) => merkle);
    expect(signatures).toEqual([alice.sign(roots[0]), alice.sign(roots[1]), '']);
    expect([await of(old, 'auth'), await of(old, 'comments-vote')]).toMatchObject([
      [],
      [{ vote: 1 }],
    ]);

    const { voted, edited, censored } = tokens;
    expect(await of(voted, 'castvote')).toMatchObject(
      tickets.map(({ id, address }) => ({ token: voted, ticket: id, address })),
    );
    expect(await of(voted, 'collider')).toHaveLength(4);
    expect(await of(voted, 'comments-del')).toMatchObject([
      { commentid: 2, userid: (await of(voted, 'comments-add'))[0].userid },
    ]);
    expect(JSON.stringify(await readTree(database, voted))).not.toContain(CENSORED_TEXT);
    const standing = bids
      .slice(0, 2)
      .map((token) => token.slice(0, 16))
      .sort();
    expect(await of(rfp, 'startrunoff')).toMatchObject([
      { submissions: standing, eligibletickets: { length: 4 } },
    ]);
    expect((await of(bids[2], 'rindex')).map(({ frozen }) => frozen)).toEqual([undefined, true]);

    expect((await readTree(database, edited)).every(({ state }) => state === 1)).toBe(true);
    expect(atob((await of(edited, 'pd-file'))[0].payload)).toContain(PRIVATE_MARK);
    expect([await of(censored, 'pd-file'), await of(censored, 'rindex')]).toMatchObject([
      [],
      [{ frozen: true }],
    ]);
  });

  it('takes no unpublished record unless asked, and adds them in a later run', async () => {
    const { stdout } = await whileSigning(run(args().slice(0, -1)));
    expect([
      stdout.includes(tokens.edited.slice(0, 7)),
      await readTree(database, tokens.edited),
    ]).toEqual([false, []]);
    expect((await whileSigning(run(args()))).stdout).toContain(
      'Wrote 2 records; 7 were there already',
    );
    expect(await contentsOf(database)).toEqual(expected);
  });

  it('commits on a server that would not, and refuses a rerun once a blob is lost', async () => {
    await database.sql('SET GLOBAL autocommit = 0');
    onTestFinished(() => database.sql('SET GLOBAL autocommit = 1'));
    await whileSigning(direct());
    expect(await contentsOf(database)).toEqual(expected);
    await database.sql("DELETE FROM simnet_kv.kv WHERE k NOT LIKE 'store%' LIMIT 1");
    await expect(direct()).rejects.toThrow('lacks entries that an earlier import wrote');
  });

  const otherTree = (token: string) => () =>
    database.sql(
      'INSERT INTO Trees (TreeId) VALUES (?)',
      Buffer.from(token, 'hex').readBigInt64LE(),
    );

  it.each<[string, () => Promise<unknown>]>([
    ['is not as Trillian 1.4.1 has it', () => database.sql('ALTER TABLE LeafData ADD More INT')],
    [
      'is not as Trillian 1.4.1 has it',
      () => database.sql('ALTER TABLE TreeControl ENGINE = MyISAM'),
    ],
    ['start politeiad once', () => database.sql('DROP TABLE simnet_kv.kv')],
    ['politeiad has never used it', () => database.sql('DELETE FROM simnet_kv.kv')],
    [
      'does not follow from this password',
      () => database.sql('UPDATE simnet_kv.kv SET v = REPLACE(v, \'"time":1\', \'"time":2\')'),
    ],
    ['belongs to another record', otherTree(old)],
    ['belongs to another record', otherTree(`${old.slice(0, 7)}000000000`)],
    [
      'with other content',
      () =>
        otherTree(old)().then(() =>
          database.sql("UPDATE Trees SET Description = 'politeia-archive import 00'"),
        ),
    ],
    [
      'stop politeiad first',
      async () => {
        const politeiad = await database.connect('simnet_kv');
        await politeiad.changeUser({
          user: 'politeiad',
          password: PASSWORDS.politeiad,
          database: 'simnet_kv',
        });
        onTestFinished(() => politeiad.destroy());
      },
    ],
  ])('refuses, and writes nothing, if it %s', async (cause, prepare) => {
    await prepare();
    const { code, stderr } = await run(args());
    expect([code, stderr]).toEqual([2, expect.stringContaining(cause)]);
    expect(await database.sql('SELECT * FROM LeafData')).toEqual([]);
    expect(
      await database.sql("SELECT k FROM simnet_kv.kv WHERE k NOT LIKE 'store%'").catch(() => []),
    ).toEqual([]);
  });

  it('writes nothing for a wrong password, a dry run, a damaged folder or an unmet demand', async () => {
    const [before, wrong, damaged] = [
      await contentsOf(database),
      join(scratch(), 'password'),
      copyOf(out),
    ];
    put(wrong, 'not-the-s3cret');
    alter(
      join(damaged, old.slice(0, 16), `${old.slice(0, 16)}-comments.json`),
      (text) => `${text} `,
    );
    const cms = await writtenDataFolder(cmsScenario().server).migrate();
    const runs: [string[], number, string][] = [
      [
        args().map((arg) => (arg.endsWith('/trillian') ? wrong : arg)),
        2,
        'check the user and its password',
      ],
      [args('--dry-run'), 0, 'Would write 9 records'],
      [args().with(1, damaged), 1, 'Nothing was written'],
      [args('--require', 'voteSigner'), 1, 'Nothing was written'],
      [args('--strict'), 1, 'Nothing was written'],
      [args().with(1, cms.out), 2, 'contractor management system'],
    ];
    for (const [line, due, said] of runs) {
      const { code, stdout, stderr } = await run(line);
      expect([code, stdout + stderr]).toEqual([due, expect.stringContaining(said)]);
      expect(stderr).not.toContain('s3cret');
    }
    expect(await contentsOf(database)).toEqual(before);
  });

  it('gives a password that MySQL has not cached only to a loopback address', async ({ skip }) => {
    skip(database.isMaria, 'MariaDB does not ask for a password in that way');
    await database.sql('FLUSH PRIVILEGES');
    // This short form reaches the test's server, but is not known as a loopback address.
    const afar = await run(args('--dry-run').map((arg) => arg.replace(/^127\.0\.0\.1:/, '127.1:')));
    expect([afar.code, afar.stderr]).toEqual([2, expect.stringContaining('through a tunnel')]);
    expect((await run(args('--dry-run'))).code).toBe(0);
  });

  it('leaves out and names a proposal with errors, and a runoff that loses its RFP with it', async () => {
    const other = new LegacyServer();
    const request = other.propose({ name: 'Request', author: alice, linkBy: 2_000_000_000 });
    const [bid] = [
      other.propose({ name: 'Bid', author: bob, linkTo: request }),
      other.propose({ name: 'Sound', author: bob }),
    ];
    other.startRunoff([bid], { eligible: tickets });
    other.appendToJournal(request, 'comments', 'torn\n');
    const folder = (await writtenDataFolder(other).migrate({ allowErrors: true })).out;
    const { code, stdout } = await whileSigning(run(args().with(1, folder)));
    expect([code, stdout]).toEqual([
      1,
      expect.stringMatching(
        new RegExp(
          `Wrote 1 record[^]*errors.*${request.slice(0, 7)}\\n.*cannot hold: ${bid.slice(0, 7)}`,
        ),
      ),
    ]);
  });

  it('says so if no signer runs, and ends on a rerun', async () => {
    const notices: string[] = [];
    const stalled = direct({
      signerTimeoutMs: 200,
      onNotice: (notice: string) => notices.push(notice),
    });
    await expect(stalled).rejects.toThrow(/queued, but nothing signs them/);
    expect(notices.join()).toContain('is trillian_log_signer running?');
    expect((await whileSigning(direct())).done?.written).toEqual([]);
    expect(await contentsOf(database)).toEqual(expected);
  });

  it("fails if the signer's root is not ours", async () => {
    const { report } = await whileSigning(direct(), 'DESC');
    expect([codesOf(report), report.checks.treeRoot?.verified]).toEqual([['import.root'], 0]);
  });

  it('gives the same trees when it runs twice at once', async () => {
    const both = await whileSigning(Promise.all([direct(), direct()]));
    expect(both.map(({ done }) => done?.written.length).sort()).toEqual([0, 9]);
    expect(await contentsOf(database)).toEqual(expected);
  });

  /** A way to the database that acts just before the `nth` statement that starts so. */
  async function interrupting(statement: string, nth: number, act: () => void): Promise<string> {
    const proxy = createServer((client) => {
      const upstream = connect(database.port, '127.0.0.1');
      for (const socket of [client, upstream])
        socket
          .on('error', () => undefined)
          .on('close', () => (client.destroy(), upstream.destroy()));
      upstream.pipe(client);
      client.on('data', (bytes) =>
        bytes.includes(statement) && --nth === 0
          ? (act(), client.destroy())
          : upstream.write(bytes),
      );
    }).listen(0, '127.0.0.1');
    await once(proxy, 'listening');
    onTestFinished(() => void proxy.close());
    return `127.0.0.1:${(proxy.address() as AddressInfo).port}`;
  }

  it.each([
    'INSERT INTO kv',
    'INSERT INTO Trees',
    'INSERT INTO Unsequenced',
    'COMMIT',
    'SELECT RootHash',
  ])('gives the same trees after it lost its connection at the third %s', async (statement) => {
    const address = await interrupting(statement, 3, () => undefined);
    const { code, stderr } = await whileSigning(
      run(args().map((arg) => (arg === database.flags[1] ? address : arg))),
    );
    expect([code, stderr]).toEqual([2, expect.stringContaining('run the same command again')]);
    expect((await whileSigning(run(args()))).code).toBe(0);
    expect(await contentsOf(database)).toEqual(expected);
  });

  it('gives the same trees after it was killed in the middle of one', async () => {
    const address = await interrupting('COMMIT', 4, () => child.kill('SIGKILL'));
    const child = startCli(args().map((arg) => (arg === database.flags[1] ? address : arg)));
    expect(await once(child, 'close')).toEqual([null, 'SIGKILL']);
    expect(await database.sql('SELECT DISTINCT TreeId FROM LeafData')).toHaveLength(3);
    await whileSigning(direct());
    expect(await contentsOf(database)).toEqual(expected);
  });
});
