import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { deflateSync } from 'node:zlib';
import { expect } from 'vitest';
import { git, LegacyServer } from '../builder/index.js';
import { hashesOf } from './folders.js';
import { written } from './scenario.js';

export const AUTHOR = ['-c', 'user.name=Tester', '-c', 'user.email=tester@example.invalid'];

export function put(path: string, content: string | Uint8Array): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
}

/** Each entry there is as in the `clean` output, and the manifest is there only with all the rest. */
export function expectWholeOrAbsent(out: string, clean: Record<string, string>): void {
  if (!existsSync(out)) return;
  const entries = readdirSync(out).filter((name) => !name.startsWith('.'));
  const isDue = ([path]: [string, string]) =>
    entries.includes('manifest.json') || entries.includes(path.split('/')[0]);
  const found = Object.entries(hashesOf(out)).filter(([path]) => !path.startsWith('.'));
  expect(Object.fromEntries(found)).toEqual(
    Object.fromEntries(Object.entries(clean).filter(isDue)),
  );
}

/** Two proposals, one of them with comments and votes, all anchored. */
export function smallArchive({ git = true, attachments = {} } = {}) {
  const server = new LegacyServer({ network: 'simnet' });
  const alice = server.user('alice');
  const token = server.propose({ name: 'A plan', author: alice, text: 'One\nTwo\n', attachments });
  const other = server.propose({ name: 'Another plan', author: alice });
  const tickets = server.buyTickets(6);
  server.comment(token, alice, 'First');
  server.comment(token, alice, 'Second');
  server.authorize(token);
  server.startVote(token, { eligible: tickets });
  server.vote(token, tickets[0], 'yes');
  server.hour();
  server.vote(token, tickets[1], 'no');
  server.hour();
  server.hour();
  const paths = {
    index: `${token}/1/payload/index.md`,
    record: `${token}/1/recordmetadata.json`,
    general: `${token}/1/00.metadata.txt`,
    comments: `${token}/1/plugins/decred/comments.journal`,
    ballot: `${token}/1/plugins/decred/ballot.journal`,
  };
  return { server, token, other, tickets, paths, ...written(server, { git }) };
}

/** Writes a loose object, whatever it holds. Gives its id. */
export function putObject(archive: string, type: string, content: Uint8Array): string {
  const bytes = Buffer.concat([Buffer.from(`${type} ${content.length}\0`), content]);
  const id = createHash('sha1').update(bytes).digest('hex');
  put(join(archive, '.git/objects', id.slice(0, 2), id.slice(2)), deflateSync(bytes, { level: 1 }));
  return id;
}

/** Takes each entry's mode, name and id. */
export function treeOf(entries: string[][]): Buffer {
  return Buffer.concat(
    entries.flatMap(([mode, name, id]) => [
      Buffer.from(`${mode} ${name}\0`),
      Buffer.from(id, 'hex'),
    ]),
  );
}

/** Commits one more top-level folder, which must sort last, without checking it out. */
export function commitWith(archive: string, name: string, tree: string): void {
  const root = execFileSync('git', ['-C', archive, 'cat-file', 'tree', 'HEAD']);
  const id = putObject(archive, 'tree', Buffer.concat([root, treeOf([['40000', name, tree]])]));
  const commit = git(archive, ...AUTHOR, 'commit-tree', '-p', 'HEAD', '-m', 'Add', id);
  git(archive, 'update-ref', 'HEAD', commit.trim());
}
