/** The life of a record: submission, edits, publication and abandonment. */
import { Backend } from './backend.js';
import { CMS_KINDS, cmsAuthorStream, cmsPublication } from './cms.js';
import type { Changes } from './git/repository.js';
import type { Identity } from './identity.js';
import { payloadFiles, Proposal, RECORD_STATUS, type Content } from './proposal.js';
import { derive } from './random.js';
import { generalStream, payloadRoot, statusChange, streamFile } from './streams.js';
import type { StructVersion } from './streams.js';

export interface StatusOptions {
  /** Of the entry in stream 02. Version 1 is unsigned; the default is 2. */
  structVersion?: StructVersion;
  message?: string;
  admin?: Identity;
}

const NEW_STATUS = { censored: 3, published: 4, archived: 6 };
const { censored, vetted, archived } = RECORD_STATUS;
const STATUS_AFTER = { censored, published: vetted, archived };

export class RecordServer extends Backend {
  /** Returns the token. Nothing reaches the archive until `publish`. */
  submit(
    content: Content,
    token = derive(this.seed, 'token', this.proposals.size).toString('hex'),
  ): string {
    const proposal = new Proposal(token, content, this.repository.head);
    this.proposals.set(token, proposal);
    const changes = this.contentFiles(proposal, RECORD_STATUS.unvetted);
    proposal.branch.push({ message: `Add record ${token}`, changes, time: this.now });
    return token;
  }

  /** In place before publication, and as a new version after it. Omitted fields stay as they are. */
  edit(token: string, edited: Partial<Content>): void {
    const proposal = this.proposal(token);
    const message = `Update record ${token}`;
    const oldFiles = Object.keys(payloadFiles(proposal.content));
    proposal.content = { ...proposal.content, ...edited };
    if (proposal.isPublished) {
      this.commit(message, {
        ...this.startNextVersion(proposal),
        ...this.contentFiles(proposal, RECORD_STATUS.vetted),
        // An edit also flushed the comments, into the new version only.
        ...this.takeJournal(proposal, 'comments'),
      });
      return;
    }
    const changes = {
      ...Object.fromEntries(oldFiles.map((name) => [proposal.path(`payload/${name}`), null])),
      ...this.contentFiles(proposal, RECORD_STATUS.iterationUnvetted),
    };
    proposal.branch.push({ message, changes, time: this.now });
  }

  publish(token: string, options: StatusOptions = {}): void {
    const proposal = this.proposal(token);
    // The branch was rebased, so its commits keep author dates older than their new parents'.
    for (const { message, changes, time } of proposal.branch.splice(0)) {
      this.repository.commit(message, changes, this.now, time);
    }
    this.changeStatus(proposal, 'published', options);
  }

  /** Submits and publishes. */
  propose(content: Content, options?: StatusOptions): string {
    const token = this.submit(content);
    this.publish(token, options);
    return token;
  }

  abandon(token: string, options: StatusOptions = {}): void {
    this.changeStatus(this.proposal(token), 'archived', { message: 'No activity.', ...options });
  }

  /** Only an unpublished record could be censored. It stays on its branch, with all its files. */
  censorRecord(token: string, reason: string, options: StatusOptions = {}): void {
    this.changeStatus(this.proposal(token), 'censored', { message: reason, ...options });
  }

  private changeStatus(
    proposal: Proposal,
    change: keyof typeof NEW_STATUS,
    options: StatusOptions,
  ): void {
    const { structVersion = 2, message, admin = this.admin } = options;
    const signing = this.signing(proposal.token, admin);
    proposal.statusChanges += proposal.content.cms
      ? cmsPublication(signing)
      : statusChange(signing, structVersion, NEW_STATUS[change], message);
    const subject = `Update record status ${proposal.token} ${change}`;
    const changes = {
      [proposal.path(streamFile(2))]: proposal.statusChanges,
      ...proposal.iterate(STATUS_AFTER[change], this.now),
    };
    if (change === 'censored') proposal.branch.push({ message: subject, changes, time: this.now });
    else this.commit(subject, changes);
  }

  /** Copies the latest version, except for its payload and its authorization. */
  private startNextVersion(proposal: Proposal): Changes {
    const folder = proposal.path('');
    proposal.version++;
    const copies: Changes = {};
    for (const [path, content] of this.repository.files) {
      if (!path.startsWith(folder)) continue;
      const file = path.slice(folder.length);
      if (!file.startsWith('payload/') && file !== streamFile(13))
        copies[proposal.path(file)] = content;
    }
    return copies;
  }

  private contentFiles(proposal: Proposal, status: number): Changes {
    const { name, author, structVersion = 2, streams, cms } = proposal.content;
    const files = payloadFiles(proposal.content);
    const signing = this.signing(proposal.token, author);
    const authored = cms
      ? { [CMS_KINDS[cms].authorStream]: cmsAuthorStream(signing, payloadRoot(files)) }
      : { 0: generalStream(signing, structVersion, name, payloadRoot(files)) };
    const changes = proposal.iterate(status, this.now);
    for (const [file, content] of Object.entries(files))
      changes[proposal.path(`payload/${file}`)] = content;
    for (const [id, text] of Object.entries({ ...authored, ...streams })) {
      changes[proposal.path(streamFile(Number(id)))] = text;
    }
    proposal.names[proposal.version - 1] = name;
    return changes;
  }
}
