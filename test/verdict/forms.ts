/** One proposal, which a forger may have altered, in every form in which a user can be handed it. */
import { join } from 'node:path';
import { withSession } from '../../src/archive/verification/session.js';
import { migrateArchive, type MigrateOptions } from '../../src/index.js';
import { PROOF_KIND } from '../../src/migrated/format/proof-file.js';
import { openInput } from '../../src/migrated/input.js';
import { timestampOf } from '../../src/tstore/timestamps/build.js';
import { Chain, LegacyServer, writeDataFolder } from '../builder/index.js';
import { scratch } from '../support/folders.js';
import { saved } from '../support/migrations.js';
import { written } from '../support/scenario.js';

/** The last line of a journal, or the file that starts the vote. */
export type Part = 'comments' | 'ballot' | 'start';
export type Change = (text: string, server: LegacyServer) => string;

/** The change is made before the part is committed and anchored, so history and proofs agree with it. */
export function formsOf(part?: Part, change: Change = (text) => text) {
  const chain = new Chain();
  const server = new LegacyServer({ chain });
  const [alice, tickets] = [server.user('alice'), server.buyTickets(6)];
  const [token, other] = ['Plan', 'Other'].map((name) => server.propose({ name, author: alice }));
  const [commit, append] = [server.commit.bind(server), server.appendToJournal.bind(server)];
  server.comment(token, alice, 'First.');
  server.authorize(token);
  server.commit = (message, changes) => {
    const start = `${token}/1/14.metadata.txt`;
    if (part === 'start' && changes[start]) changes[start] = change(String(changes[start]), server);
    return commit(message, changes);
  };
  server.startVote(token, { eligible: tickets, duration: 5 });
  server.vote(token, tickets[0], 'yes');
  server.hour();
  server.appendToJournal = (to, journal, text) =>
    append(to, journal, journal === part ? change(String(text), server) : text);
  server.comment(token, alice, 'I approve, if it is cheap.');
  server.vote(token, tickets[1], 'yes');
  const unflushed = writeDataFolder(server, scratch()).home;
  server.hour();
  chain.settle(20);

  const { archive, options, flags, evidence } = written(server);
  const pins = { ...options, evidence };
  const migrate = async (more: Partial<MigrateOptions> = {}): Promise<string> => {
    const out = scratch();
    await migrateArchive(archive, { ...pins, allowErrors: true, out, ...more });
    return out;
  };
  /** `prove` refuses a folder with errors, so this makes the proof as a forger would. */
  const prove = (journal: 'comments' | 'ballot'): Promise<string> =>
    withSession(openInput(archive, options), async (session) => {
      const proposal = await (await session.verify()).loadOriginal(token);
      const { file, growth } = proposal.journals[journal];
      const { cover } = growth.provenBy(file!.bytes.length)!;
      return saved({
        ...{ formatVersion: 1, kind: PROOF_KIND, network: 'simnet', token, transactions: [] },
        subject:
          journal === 'ballot'
            ? { type: 'vote', ticket: tickets[1].id }
            : { type: 'comment', id: 2 },
        chaintimestamp: cover!.confirmation.chainTime,
        timestamp: await timestampOf(proposal, file!, cover!),
      });
    });
  const short = token.slice(0, 16);
  return {
    ...{ server, token, other, archive, unflushed, pins, flags, migrate, prove },
    checkpoint: chain.checkpoint,
    dataFolder: () => writeDataFolder(server, scratch()).home,
    lines: (journal: 'comments' | 'ballot') =>
      saved(server.read(server.journalPath(token, journal))),
    bundleIn: (folder: string, name: string) => join(folder, short, `${short}-${name}.json`),
  };
}
