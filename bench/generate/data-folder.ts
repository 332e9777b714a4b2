/** A server's data folder around a generated archive, with live lines and unpublished records. */
import * as fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import {
  at,
  commentLine,
  dataFolderPaths,
  derive,
  git,
  LegacyServer,
  writeBranches,
  type DataFolderPaths,
} from '../../test/builder/index.js';
import type { BenchArchive } from './archive.js';
import { Discussion } from './discussion.js';
import { SEED } from './shape.js';
import { idleTicket } from './ticket-pool.js';
import { signVotes } from './voters.js';

/** Raise it when the data folder comes out differently. The archive is then not built again. */
const GENERATOR_VERSION = 1;
const UNPUBLISHED_PER_PROPOSAL = 100 / 115;
/** One journal in this many has lines that git lacks. */
const LAGGING = 5;
const LIVE_VOTES = 30;
const LIVE_COMMENTS = 20;

interface Additions {
  liveVotes: number;
  unpublished: number;
}

/** It lies in the archive's folder in the cache, so it goes when the archive is built again. */
export function cachedDataFolder(built: BenchArchive): DataFolderPaths & Additions {
  const paths = dataFolderPaths(join(built.folder, 'server'), 'simnet');
  // Written last, so an interrupted build is never taken for a whole one.
  const marker = join(paths.home, `additions-${GENERATOR_VERSION}.json`);
  if (!fs.existsSync(marker)) {
    fs.rmSync(paths.home, { recursive: true, force: true });
    fs.writeFileSync(marker, JSON.stringify(build(built, paths)));
  }
  return { ...paths, ...(JSON.parse(fs.readFileSync(marker, 'utf8')) as Additions) };
}

function build(built: BenchArchive, { vetted, unvetted, journals }: DataFolderPaths): Additions {
  linkTree(built.archive, vetted);
  linkTree(built.archive, unvetted);
  // Copies, since links would let the two readings of a journal share the page cache.
  for (const { path } of built.journals) {
    const live = join(journals, path.slice(0, 64), basename(path));
    fs.mkdirSync(dirname(live), { recursive: true });
    fs.copyFileSync(join(built.archive, path), live);
  }
  const server = new LegacyServer({ seed: SEED });
  server.now = Number(git(vetted, 'log', '-1', '--format=%ct'));
  addLiveComments(built, server, journals);
  return {
    liveVotes: addLiveVotes(built, journals),
    unpublished: addUnpublished(built, server, unvetted),
  };
}

/** git replaces a file when it changes one, so the archive stays as it is. */
function linkTree(from: string, to: string): void {
  fs.mkdirSync(to, { recursive: true });
  for (const entry of fs.readdirSync(from, { withFileTypes: true })) {
    const link = entry.isDirectory() ? linkTree : fs.linkSync;
    link(join(from, entry.name), join(to, entry.name));
  }
}

function addLiveComments(built: BenchArchive, server: LegacyServer, journals: string): void {
  const discussed = built.journals.filter(({ path }) => path.endsWith('comments.journal'));
  for (const [index, { path }] of discussed.entries()) {
    const token = path.slice(0, 64);
    const live = join(journals, token, 'comments.journal');
    let lastId = fs.readFileSync(live, 'utf8').match(/"action":"add"/g)?.length ?? 0;
    for (let left = index % LAGGING === 0 ? LIVE_COMMENTS : 0; left > 0; left--) {
      const signing = server.signing(token, server.user(`user${left}`));
      fs.appendFileSync(live, commentLine(signing, String(++lastId), '0', 'A late comment.'));
    }
    fs.writeFileSync(join(journals, token, 'commentid.txt'), `${lastId}\n`);
  }
}

/** The last slots of the ticket pool are eligible, and vote nowhere in the archive. */
function addLiveVotes({ ballots, shape }: BenchArchive, journals: string): number {
  let added = 0;
  for (const [index, { token }] of ballots.entries()) {
    if (index % LAGGING !== 0) continue;
    const votes = Array.from({ length: LIVE_VOTES }, (_, fromEnd) => ({
      ...idleTicket(index, shape.snapshot - 1 - fromEnd),
      votebit: '2',
    }));
    fs.appendFileSync(join(journals, token, 'ballot.journal'), signVotes({ token, votes }).lines);
    added += votes.length;
  }
  return added;
}

/** Half are edited and two thirds are censored. Their branches start all over the history. */
function addUnpublished({ shape }: BenchArchive, server: LegacyServer, unvetted: string): number {
  const discussion = new Discussion(server, shape);
  const commits = git(unvetted, 'rev-list', 'master').trim().split('\n');
  const length = Math.round(shape.proposals * UNPUBLISHED_PER_PROPOSAL);
  const records = Array.from({ length }, (_, index) => {
    const token = derive(SEED, 'unpublished', index).toString('hex');
    server.submit(discussion.content(index), token);
    if (index % 2 === 0) server.edit(token, { text: discussion.proposalText() });
    if (index % 3 !== 0) server.censorRecord(token, 'Spam.');
    const base = at(commits, Math.floor((index * commits.length) / length));
    return { token, base, branch: server.proposal(token).branch };
  });
  writeBranches(unvetted, records);
  return length;
}
