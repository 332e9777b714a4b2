/** Bounds the replies that wait for slow readers, since one can be 20 MB. */
import { EventEmitter, once } from 'node:events';
import type { ServerResponse } from 'node:http';
import type { Reply } from './reply.js';

const MAX_UNSENT_BYTES = 16 * 1024 * 1024;

export class Backlog {
  private unsent = 0;
  private readonly events = new EventEmitter().setMaxListeners(0);

  /** Makes the reply once there is room for it, and counts it until it has gone out. */
  async admit(outgoing: ServerResponse, make: () => Reply): Promise<Reply['body']> {
    while (this.unsent > MAX_UNSENT_BYTES) await once(this.events, 'sent');
    if (outgoing.destroyed) return Buffer.alloc(0);
    const { size, body } = make();
    this.unsent += size;
    outgoing.once('close', () => {
      this.unsent -= size;
      this.events.emit('sent');
    });
    return body;
  }
}
