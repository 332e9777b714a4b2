/**
 * A scriptable model of the old server. It signs and stores whatever it is told to and refuses
 * nothing, so a script can also make what the real one would have turned down.
 */
import { heightAt } from './chain.js';
import { dccVoteLine } from './cms.js';
import { writeFiles, type Changes } from './git/repository.js';
import type { Identity, UserKey } from './identity.js';
import { ballotLine, censorLine, commentLine, likeLine } from './journal-lines.js';
import { RecordServer } from './records.js';
import {
  authorizationStream,
  NO,
  snapshotStream,
  streamFile,
  voteStartStream,
  YES,
} from './streams.js';
import type { AuthorizationAction, VoteTerms } from './streams.js';
import {
  makeTicket,
  signMessage,
  type Ticket,
  type TicketKind,
  type VotingKey,
} from './tickets.js';

export interface AuthorizeOptions {
  action?: AuthorizationAction;
  /** The author by default. */
  by?: Identity;
}

/** By default: struct version 2, 20% quorum, 60% to pass, `no` (1) listed before `yes` (2). */
export interface VoteOptions extends Partial<VoteTerms> {
  eligible: readonly { id: string }[];
  admin?: Identity;
}

export class LegacyServer extends RecordServer {
  readonly tickets: Ticket[] = [];

  buyTicket(kind: TicketKind = 'solo'): Ticket {
    const ticket = makeTicket(this.network, `${this.seed} ticket ${this.tickets.length}`, kind);
    this.tickets.push(ticket);
    return ticket;
  }

  buyTickets(count: number, kind?: TicketKind): Ticket[] {
    return Array.from({ length: count }, () => this.buyTicket(kind));
  }

  /** Returns the comment's id. An empty `parentId` is signed as such and stored as "0". */
  comment(token: string, by: Identity, text: string, parentId = '0'): string {
    const id = String(++this.proposal(token).comments);
    this.appendToJournal(
      token,
      'comments',
      commentLine(this.signing(token, by), id, parentId, text),
    );
    return id;
  }

  like(token: string, by: UserKey, commentId: string, action: 1 | -1 = 1): void {
    this.proposal(token).likes.push({ commentId, by, action });
    this.appendToJournal(
      token,
      'comments',
      likeLine(this.signing(token, by), commentId, String(action)),
    );
  }

  censor(token: string, commentId: string, reason: string, admin: Identity = this.admin): void {
    this.proposal(token).censored.push(commentId);
    this.appendToJournal(
      token,
      'comments',
      censorLine(this.signing(token, admin), commentId, reason),
    );
  }

  authorize(token: string, options: AuthorizeOptions = {}): void {
    this.commit(`Update record metadata ${token}`, this.authorization(token, options));
  }

  revoke(token: string, by?: Identity): void {
    this.authorize(token, { action: 'revoke', by });
  }

  startVote(token: string, options: VoteOptions): void {
    this.commit(`Update record metadata ${token}`, this.voteStart(token, options));
  }

  /** One commit in which an admin authorizes and starts the vote of every submission. */
  startRunoff(tokens: string[], options: VoteOptions): void {
    const changes: Changes = {};
    for (const token of tokens) {
      Object.assign(changes, this.authorization(token, { by: options.admin ?? this.admin }));
      Object.assign(changes, this.voteStart(token, { type: 2, ...options }));
    }
    // The stray "-m" and the repeated tokens are the old server's.
    const listed = [...tokens, ...tokens].map((token) => `-m ${token}`).join('');
    this.commit(`Update record metadata multi ${listed}`, changes);
  }

  /** `choice` is an option's id, or else the vote bit itself, such as "01". */
  vote(token: string, ticket: Ticket, choice: string, key: VotingKey = ticket): void {
    const proposal = this.proposal(token);
    const option = (proposal.vote?.terms.options ?? [NO, YES]).find(({ id }) => id === choice);
    const votebit = option?.bits.toString(16) ?? choice;
    proposal.ballot.push({ ticket: ticket.id, votebit });
    this.appendToJournal(token, 'ballot', this.signedBallotLine(token, ticket.id, votebit, key));
  }

  /** The model's counts and tallies do not include it. */
  voteOnDcc(token: string, by: UserKey, votebit: string): void {
    const line = dccVoteLine(this.signing(token, by), by.userId, votebit);
    this.appendToJournal(token, 'cms.ballot', line);
  }

  /** A ballot line with a valid receipt, which is not added to any journal. */
  signedBallotLine(token: string, ticket: string, votebit: string, key: VotingKey): string {
    const signature = signMessage(this.network, key, token + ticket + votebit);
    return ballotLine({ token, ticket, votebit, signature }, this.identity.sign(signature));
  }

  /** Writes the archive into a new folder: a git clone, or with `git: false` its files alone. */
  write(folder: string, { git = true } = {}): void {
    if (git) this.repository.write(folder);
    else writeFiles(folder, this.repository.files);
  }

  private authorization(token: string, { action = 'authorize', by }: AuthorizeOptions): Changes {
    const proposal = this.proposal(token);
    const signing = this.signing(token, by ?? proposal.content.author);
    proposal.authorizations.push({ version: proposal.version, action });
    return {
      [proposal.path(streamFile(13))]: authorizationStream(signing, proposal.version, action),
    };
  }

  private voteStart(
    token: string,
    { eligible, admin = this.admin, ...given }: VoteOptions,
  ): Changes {
    const proposal = this.proposal(token);
    const terms: VoteTerms = {
      structVersion: 2,
      proposalVersion: proposal.version,
      type: 1,
      mask: 3n,
      duration: 2016,
      percentages: { quorum: 20, pass: 60 },
      options: [NO, YES],
      ...given,
    };
    proposal.vote = { terms, eligible: eligible.map(({ id }) => id) };

    return {
      [proposal.path(streamFile(14))]: voteStartStream(this.signing(token, admin), terms),
      [proposal.path(streamFile(15))]: snapshotStream(
        heightAt(this.now),
        terms.duration,
        proposal.vote.eligible,
        this.chain,
      ),
    };
  }
}
