/** What the cases share. */
import { join } from 'node:path';
import { git, type LegacyServer } from '../../builder/index.js';
import { putObject } from '../archives.js';
import { alter } from '../folders.js';

export function replaceIn(folder: string, path: string, from: string | RegExp, to: string): void {
  alter(join(folder, path), (text) => text.replace(from, to));
}

/** Makes the first signature or receipt in a text a wrong one. */
export function spoil(text: string, field = 'signature'): string {
  return text.replace(new RegExp(`(?<="${field}":")\\w{8}`), '00000000');
}

export function proposer(server: LegacyServer) {
  return (name: string, more = {}) =>
    server.propose({ name, author: server.user('alice'), ...more });
}

/** Commits what is staged, with an id that depends on no clock. */
export function commitOnDisk(archive: string, parents = ['HEAD']): void {
  const ids = git(archive, 'rev-parse', ...parents).match(/\w+/g)!;
  const person = 'Tester <tester@example.invalid> 1600000000 +0000';
  const lines = [
    `tree ${git(archive, 'write-tree').trim()}`,
    ...ids.map((id) => `parent ${id}`),
    `author ${person}`,
    `committer ${person}`,
    '',
    'A change\n',
  ];
  git(archive, 'update-ref', 'HEAD', putObject(archive, 'commit', Buffer.from(lines.join('\n'))));
}
