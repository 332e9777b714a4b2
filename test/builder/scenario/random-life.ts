/** A server's life from a seed: every operation, by authors and admins, with the old mistakes. */
import { payloadFiles, RECORD_STATUS, type Proposal } from '../proposal.js';
import { Random } from '../random.js';
import { LegacyServer } from '../server.js';
import { generalStream, payloadRoot } from '../streams.js';

const PICTURE = Buffer.from('89504e470d0a1a0a00', 'hex');

export function randomLife(seed: string, steps = 60): LegacyServer {
  const life = new Life(new LegacyServer({ seed }), new Random(seed));
  life.propose();
  for (let step = 0; step < steps; step++) life.step();
  // Most mistakes are warnings only under a confirmed anchor, and live lines come after the last.
  if (!life.oneIn(5)) life.server.hour();
  for (let step = life.random.below(4); step > 0; step--) life.step();
  return life.server;
}

class Life {
  private readonly tickets;
  private readonly users;

  constructor(
    readonly server: LegacyServer,
    readonly random: Random,
  ) {
    this.tickets = server.buyTickets(6);
    this.users = [server.admin, server.user('alice'), server.user('alice', 2), server.user('bob')];
  }

  oneIn(times: number): boolean {
    return this.random.below(times) === 0;
  }

  step(): void {
    const { server, random } = this;
    const record = random.pick([...server.proposals.values()]);
    const own = !record.isPublished
      ? this.ofDraft(record)
      : [...this.ofThread(record), ...this.ofProposal(record)];
    random.pick([
      ...own,
      ...own,
      () => this.propose(),
      () => server.submit(this.content()),
      () => this.runoff(),
      () => server.flush(),
      () => server.hour({ confirm: !this.oneIn(3) }),
      () => this.oneIn(3) && this.crashWhileAnchoring(),
    ])();
  }

  propose(links = {}): string {
    const content = { ...this.content(), ...links };
    return this.server.propose(content, { structVersion: this.oneIn(3) ? 1 : 2 });
  }

  private content() {
    const number = this.random.below(1000);
    return {
      name: `Plan ${number}`,
      author: this.random.pick(this.users),
      structVersion: this.oneIn(3) ? (1 as const) : (2 as const),
      attachments: this.oneIn(2) ? { 'a.png': PICTURE } : {},
      streams: this.oneIn(8) ? { 7: `{"n":${number}}` } : undefined,
    };
  }

  private ofDraft({ token, status }: Proposal): (() => unknown)[] {
    const { server } = this;
    if (status === RECORD_STATUS.censored) return [];
    return [
      () => this.edit(token),
      () => server.publish(token),
      () => server.censorRecord(token, 'Spam'),
    ];
  }

  private ofThread(record: Proposal): (() => unknown)[] {
    const { server, random } = this;
    const { token } = record;
    const user = random.pick(this.users);
    const ids = [...record.journals.comments.bytes.toString().matchAll(/"commentid":"(\d+)"/g)];
    const comment = (parent?: string) =>
      server.comment(token, user, `Text ${random.below(4)}`, parent);
    if (ids.length === 0) return [() => comment()];
    const id = random.pick(ids)[1];
    return [
      () => comment(random.pick(['0', '', id, id, 'Dear all,'])),
      () => server.like(token, user, id, random.pick([1, -1] as const)),
      () => server.censor(token, id, 'Spam', this.oneIn(4) ? user : server.admin),
      // The server skipped an id after a failed write, and gave ids out again after a restore.
      () => this.oneIn(3) && ((record.comments += random.pick([1, -1])), comment()),
    ];
  }

  private ofProposal(record: Proposal): (() => unknown)[] {
    const { server, random, tickets } = this;
    const { token, vote, authorizations, version } = record;
    if (record.status === RECORD_STATUS.archived) return [];
    if (vote) return [() => this.vote(token), () => this.vote(token)];
    const by = this.oneIn(2) ? server.admin : undefined;
    const last = authorizations.findLast((each) => each.version === version);
    const structVersion = random.pick([1, 2] as const);
    return [
      () => this.oneIn(3) && server.abandon(token),
      () => this.edit(token),
      ...(last?.action === 'authorize'
        ? [
            () => server.revoke(token, by),
            () => (
              server.startVote(token, { eligible: tickets.slice(1), structVersion }),
              this.vote(token)
            ),
          ]
        : [() => server.authorize(token, { by }), () => server.authorize(token, { by })]),
    ];
  }

  /** The first ticket is outside every snapshot, and any ticket may vote again. */
  private vote(token: string): void {
    for (let votes = this.random.below(6); votes > 0; votes--) {
      const ticket = this.random.pick(this.tickets.slice(this.oneIn(6) ? 0 : 1));
      this.server.vote(token, ticket, this.random.pick(['yes', 'yes', 'yes', 'no', '02']));
    }
  }

  /** An early edit could keep an attachment that its author had removed. */
  private edit(token: string): void {
    const { server } = this;
    const { content } = server.proposal(token);
    const text = `Text ${this.random.below(1000)}`;
    const signed = payloadRoot(payloadFiles({ ...content, text, attachments: {} }));
    const isFaulty = content.structVersion === 1 && this.oneIn(3);
    const streams = isFaulty
      ? { 0: generalStream(server.signing(token, content.author), 1, content.name, signed) }
      : undefined;
    server.edit(token, { text, streams });
  }

  private runoff(): void {
    if (!this.oneIn(3)) return;
    const rfp = this.propose({ linkBy: this.server.now + 86_400, structVersion: 2 });
    const tokens = [1, 2].map(() => this.propose({ linkTo: rfp, structVersion: 2 }));
    this.server.startRunoff(tokens, { eligible: this.tickets.slice(1) });
    for (const token of tokens) this.vote(token);
  }

  /** The anchor's commit is lost, and the next one carries what it had written to the trail. */
  private crashWhileAnchoring(): void {
    const { server } = this;
    const { repository } = server;
    const commit = repository.commit.bind(repository);
    repository.commit = () => repository.commits[0];
    server.anchor();
    repository.commit = commit;
    this.propose();
    server.hour();
  }
}
