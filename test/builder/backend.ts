/** The base of the server model: its clock, keys, repository, hourly flushes and anchors. */
import type { ChainView } from './chain.js';
import { Anchoring, type Anchor, type Confirmation, type Mined } from './anchoring.js';
import { Repository, type Changes, type Commit } from './git/repository.js';
import { serverIdentity, UserKey, type Identity, type SignatureObserver } from './identity.js';
import type { Signing } from './journal-lines.js';
import { NETWORKS, type Network, type NetworkName } from './networks.js';
import { JOURNAL_NAMES, type JournalName, type Proposal } from './proposal.js';

export interface ServerOptions {
  seed?: string;
  network?: NetworkName;
  /** Without one, snapshots name made-up blocks, and anchors' transactions are never mined. */
  chain?: ChainView;
  /** Told of every Ed25519 signature made. */
  onSignature?: SignatureObserver;
}

const HOUR = 3600;
const FLUSH_MINUTE = 58 * 60;
const OPENING_TIME = Date.UTC(2018, 9, 15, 12) / 1000;
const FLUSH_SUBJECTS = {
  comments: 'Flush comment journals.',
  ballot: 'Flush vote journals.',
  'cms.ballot': 'Flush vote journals.',
};

export class Backend {
  readonly seed: string;
  readonly networkName: NetworkName;
  readonly network: Network;
  /** The server's key, which signs receipts. It comes from the seed on every network. */
  readonly identity: Identity;
  readonly repository = new Repository();
  readonly proposals = new Map<string, Proposal>();
  readonly userKeys = new Map<string, UserKey>();
  /** Unix time. Every action takes a few seconds. */
  now = OPENING_TIME;
  private readonly anchoring: Anchoring;

  constructor(private readonly options: ServerOptions = {}) {
    this.seed = options.seed ?? 'politeia';
    this.networkName = options.network ?? 'simnet';
    this.network = NETWORKS[this.networkName];
    this.identity = serverIdentity(this.seed, options.onSignature);
    this.anchoring = new Anchoring(this.seed, this.repository);
    this.commit('Add .gitignore', { '.gitignore': '' });
    this.commit('Add README.md', { 'README.md': 'A generated archive. Nothing in it is real.\n' });
  }

  get anchors(): Anchor[] {
    return this.anchoring.anchors;
  }

  get chain(): ChainView | undefined {
    return this.options.chain;
  }

  get admin(): UserKey {
    return this.user('admin');
  }

  /** A user's key. Another `keyNumber` is another key of the same user. */
  user(username: string, keyNumber = 1): UserKey {
    const label = `${username} ${keyNumber}`;
    const key =
      this.userKeys.get(label) ??
      new UserKey(this.seed, username, keyNumber, this.options.onSignature);
    this.userKeys.set(label, key);
    return key;
  }

  proposal(token: string): Proposal {
    const proposal = this.proposals.get(token);
    if (!proposal) throw new Error(`no proposal ${token}`);
    return proposal;
  }

  /** The first argument of the functions that make journal lines and streams. */
  signing(token: string, signer: Identity): Signing {
    return { token, signer, server: this.identity, timestamp: this.wait(3) };
  }

  wait(seconds: number): number {
    return (this.now += seconds);
  }

  /** Commits any change at all. The model's own account of the proposals does not follow it. */
  commit(message: string, changes: Changes): Commit {
    return this.repository.commit(message, changes, this.now);
  }

  /** The text of a file in the last commit. */
  read(path: string): string {
    const content = this.repository.files.get(path);
    if (!content) throw new Error(`no file ${path}`);
    return content.toString();
  }

  journalPath(token: string, journal: JournalName): string {
    return this.proposal(token).path(`plugins/${this.network.pluginFolder}/${journal}.journal`);
  }

  /** Queues any text for the next flush. The model's counts and tallies do not include it. */
  appendToJournal(token: string, journal: JournalName, text: Buffer | string): void {
    this.proposal(token).journals[journal].append(text);
  }

  /** The journal as a change, if it has grown since it was last committed. */
  protected takeJournal(proposal: Proposal, journal: JournalName): Changes | undefined {
    const { bytes } = proposal.journals[journal];
    const states = proposal.journalStates[journal];
    if (!proposal.isPublished || bytes.length === (states.at(-1) ?? 0)) return undefined;
    states.push(bytes.length);
    if (journal === 'ballot') for (const line of proposal.ballot) line.time ??= this.now;
    return { [this.journalPath(proposal.token, journal)]: bytes };
  }

  /** Commits the journals that have grown: one commit for comments and one for votes. */
  flush(): void {
    this.wait(1);
    for (const journal of JOURNAL_NAMES) {
      const tokens = [];
      const changes: Changes = {};
      for (const proposal of this.proposals.values()) {
        const change = this.takeJournal(proposal, journal);
        if (change) tokens.push(proposal.token);
        Object.assign(changes, change);
      }
      if (tokens.length > 0) {
        this.commit(`${FLUSH_SUBJECTS[journal]}\n\n${tokens.sort().join('\n')}`, changes);
      }
    }
  }

  /** Anchors the commits since the last anchor, if there are any. */
  anchor(): Anchor | undefined {
    return this.anchoring.anchor(this.wait(3));
  }

  /** Confirms an anchor, by default the last, as one of `leaves` digests in dcrtime's batch. */
  confirm(anchor = this.anchors.at(-1), leaves?: number, mined?: Mined): Confirmation {
    if (!anchor) throw new Error('there is no anchor to confirm');
    const confirmation = this.anchoring.confirm(anchor, this.wait(20 * 60), leaves, mined);
    this.chain?.mine(confirmation.transaction, confirmation.chainTime);
    return confirmation;
  }

  /** Waits for the hourly job, which flushes and anchors, and then for the confirmation. */
  hour({ confirm = true } = {}): Anchor | undefined {
    this.wait(HOUR - ((this.now - FLUSH_MINUTE) % HOUR) - 1);
    this.flush();
    const anchor = this.anchor();
    if (anchor && confirm) this.confirm(anchor);
    return anchor;
  }
}
