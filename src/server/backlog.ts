/** Bounds the replies that wait for slow readers, since one can be 20 MB. */
import { EventEmitter, once } from 'node:events';
import type { ServerResponse } from 'node:http';

const MAX_UNSENT_BYTES = 16 * 1024 * 1024;

export class Backlog {
  private unsent = 0;
  private readonly events = new EventEmitter().setMaxListeners(0);

  /** Makes the reply once there is room for it, and counts it until it has gone out. */
  async admit(outgoing: ServerResponse, make: () => Buffer): Promise<Buffer> {
    while (this.unsent > MAX_UNSENT_BYTES) await once(this.events, 'sent');
    if (outgoing.destroyed) return Buffer.alloc(0);
    const reply = make();
    const { length } = reply;
    this.unsent += length;
    outgoing.once('close', () => {
      this.unsent -= length;
      this.events.emit('sent');
    });
    return reply;
  }
}
