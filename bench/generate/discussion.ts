/** Proposal text, comments and likes of realistic length. */
import {
  noisePng,
  Random,
  type Content,
  type LegacyServer,
  type UserKey,
} from '../../test/builder/index.js';
import { SEED, type Shape } from './shape.js';

const WORDS = (
  'the a of and to for with stakeholders treasury budget proposal contractor vote ticket wallet ' +
  'exchange research marketing audit release milestone month DCR USD **cost** R&D >50% it’s "scope"'
).split(' ');

const COMMENTS_PER_CENSOR = 150;

export class Discussion {
  private readonly random = new Random(`${SEED} discussion`);
  private comments = 0;
  private events = 0;

  constructor(
    private readonly server: LegacyServer,
    private readonly shape: Shape,
  ) {}

  /** About 8 KB. */
  proposalText(): string {
    return Array.from({ length: 20 }, () => this.words(20 + this.random.below(100))).join('\n\n');
  }

  /** Every fourth proposal has an image of some 200 KB. */
  content(index: number): Content {
    return {
      name: `Proposal ${index + 1}: ${this.words(4)}`,
      author: this.anyUser(),
      text: this.proposalText(),
      attachments: index % 4 === 0 ? { 'figure 1.png': noisePng(`${SEED} ${index}`, 450) } : {},
    };
  }

  /** Adds comments and likes to a proposal until `progress` (0 to 1) of all of them exist. */
  advance(token: string, progress: number): void {
    const { server, shape, random } = this;
    const total = shape.comments + shape.likes;
    for (; this.events < Math.round(progress * total); this.events++) {
      const existing = server.proposal(token).comments;
      const commentIsDue = this.comments < ((this.events + 1) * shape.comments) / total;
      if (commentIsDue || existing === 0) this.comment(token, existing);
      else this.like(token, String(1 + random.below(existing)));
    }
  }

  private comment(token: string, existing: number): void {
    const { server, random } = this;
    const parent = random.below(2) * random.below(existing + 1);
    const id = server.comment(
      token,
      this.anyUser(),
      this.words(5 + random.below(150)),
      String(parent),
    );
    if (++this.comments % COMMENTS_PER_CENSOR === 0) server.censor(token, id, 'Spam.');
  }

  private like(token: string, commentId: string): void {
    this.server.like(token, this.anyUser(), commentId, this.random.below(5) === 0 ? -1 : 1);
  }

  private anyUser(): UserKey {
    // Squared, because a few users write most of the comments.
    return this.server.user(`user${Math.floor(this.random.fraction() ** 2 * this.shape.users)}`);
  }

  private words(count: number): string {
    return Array.from({ length: count }, () => this.random.pick(WORDS)).join(' ');
  }
}
