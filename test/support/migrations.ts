/** Migrated folders, a client for `serve`, and files for `check`. */
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkPath, migrateArchive, type CheckOptions, type CheckResult } from '../../src/index.js';
import { renewMigration } from '../../src/commands/anchor/anchor.js';
import { withStoredFolder } from '../../src/migrated/read/open-folder.js';
import { Catalog } from '../../src/commands/serve/catalog.js';
import { prepareServer, type ServeOptions } from '../../src/commands/serve/server.js';
import { CENSORED_TEXT, LegacyServer } from '../builder/index.js';
import { alter, scratch, sha256Of } from './folders.js';
import { written } from './scenario.js';
import { afterThisFile } from './clean-up.js';
import { MockDcrtime } from './mock-dcrtime.js';

export const CHALLENGE = 'ab'.repeat(32);

/** Small enough to be checked many times, with one of each kind of object. */
export async function smallMigration() {
  const server = new LegacyServer();
  const [alice, bob] = [server.user('alice'), server.user('bob')];
  const tickets = server.buyTickets(3);
  const token = server.propose({ name: 'A plan', author: alice });
  server.comment(token, bob, 'Why?', 'nobody');
  server.comment(token, bob, CENSORED_TEXT);
  server.like(token, alice, '1');
  server.censor(token, '2', 'Spam');
  server.authorize(token);
  server.startVote(token, { eligible: tickets });
  for (const ticket of tickets) server.vote(token, ticket, 'yes');
  server.hour();
  const late = server.propose({ name: 'Never anchored', author: bob });
  const paths = written(server);
  const out = join(scratch(), 'out');
  await migrateArchive(paths.archive, { ...paths.options, out });
  return { ...paths, out, server, token, late, tickets };
}

/** Both runs of `anchor`. */
export async function renew(out: string, options: object, dcrtime?: MockDcrtime) {
  const mock = dcrtime ?? (await MockDcrtime.start());
  await renewMigration(out, { ...options, dcrtime: mock.url });
  mock.confirm();
  await renewMigration(out, { ...options, dcrtime: mock.url, bundles: true });
  return mock;
}

export async function serve(out: string, options: Partial<ServeOptions> = {}) {
  const faults: unknown[] = [];
  const catalog = withStoredFolder(out, (store) => new Catalog(store));
  const server = await prepareServer({
    listen: '0',
    onFault: (e) => faults.push(e),
    ...options,
  })(catalog);
  afterThisFile(() => server.close());
  const ask = async (route: string, body?: string) => {
    const response = await fetch(server.url + route, {
      method: body === undefined ? 'GET' : 'POST',
      body,
    });
    const text = await response.text();
    return { status: response.status, text, body: JSON.parse(text) };
  };
  const post = (route: string, fields: object = {}) =>
    ask(route, JSON.stringify({ challenge: CHALLENGE, ...fields }));
  const reply = async (id: string, command: string, token = '', payload: object = {}) => {
    const cmds = [{ token, id, command, payload: JSON.stringify(payload) }];
    return (await post('/v2/pluginreads', { cmds })).body.replies[0];
  };
  const read = async (...args: Parameters<typeof reply>) =>
    JSON.parse((await reply(...args)).payload);
  return { ...server, catalog, faults, ask, post, reply, read };
}

/** Alters a file and its digest in the manifest, as a forger would. */
export function alterListed(out: string, path: string, change: (text: string) => string): void {
  const before = sha256Of(join(out, path));
  alter(join(out, path), change);
  alter(join(out, 'manifest.json'), (text) =>
    text.replace(`"${path}": "${before}"`, `"${path}": "${sha256Of(join(out, path))}"`),
  );
}

/** Paths of a certificate for loopback and its key. It needs `openssl`. */
export function selfSigned() {
  const [cert, key] = ['cert.pem', 'key.pem'].map((name) => join(scratch(), name));
  const subject = ['-subj', '/CN=localhost', '-addext', 'subjectAltName=IP:127.0.0.1'];
  const args = ['req', '-x509', '-newkey', 'ed25519', '-nodes', ...subject];
  execFileSync('openssl', [...args, '-out', cert, '-keyout', key], { stdio: 'pipe' });
  return { cert, key };
}

/** Under a name that says nothing. */
export function saved(content: unknown): string {
  const path = join(scratch(), 'download');
  const isRaw = typeof content === 'string' || content instanceof Uint8Array;
  writeFileSync(path, isRaw ? content : JSON.stringify(content));
  return path;
}

export function checked(content: unknown, options: CheckOptions): Promise<CheckResult> {
  return checkPath(saved(content), options);
}

/** The number verified of each check that verified anything. */
export function verifiedIn({ checks }: CheckResult): Record<string, number> {
  return Object.fromEntries(
    Object.entries(checks).flatMap(([name, n]) => (n.verified ? [[name, n.verified]] : [])),
  );
}
