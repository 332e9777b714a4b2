/** Decides when a reply is built, so that a small reply never queues behind large ones. */
import { setTimeout as sleep } from 'node:timers/promises';
import pLimit from 'p-limit';
import type { Exchange } from './connections.js';
import { isSmall, type Footprint, type ReplyBudget } from './reply-budget.js';
import type { Reply } from './reply.js';

/** Longer than `STALL_MS`, so that one stalled reader cannot make a waiting request time out. */
export const MAX_WAIT_MS = 45_000;

export class Admission {
  /** A reply's size is known only once it is built, so a route's past replies stand in for it. */
  private readonly routesWithLargeReplies = new Set<string>();
  private readonly oneAtATime = pLimit(1);
  private nextTurnAt = 0;

  constructor(private readonly budget: ReplyBudget) {}

  /** Undefined if the client has left, or if no room came free within `MAX_WAIT_MS`. */
  async admit(route: string, exchange: Exchange, build: () => Reply): Promise<Reply | undefined> {
    let needed: Footprint | undefined;
    // A reply that does not fit is thrown away and built again later, so waiting takes no memory.
    const tryBuild = (): Reply | undefined => {
      if (exchange.ended.aborted || (needed && !this.budget.hasRoomFor(needed))) return undefined;
      const started = performance.now();
      const reply = build();
      if (isSmall(reply.footprint)) return reply;
      this.routesWithLargeReplies.add(route);
      this.nextTurnAt = performance.now() + (performance.now() - started);
      needed = reply.footprint;
      return this.budget.tryHold(needed, exchange.ended) ? reply : undefined;
    };

    const immediate = this.routesWithLargeReplies.has(route) ? undefined : tryBuild();
    if (immediate) return immediate;
    return exchange.withoutDeadline(async () => {
      const wait = new AbortController();
      const timer = setTimeout(() => wait.abort(), MAX_WAIT_MS);
      exchange.ended.addEventListener('abort', () => wait.abort());
      try {
        while (!exchange.ended.aborted && !wait.signal.aborted) {
          const reply = await this.inTurn(tryBuild);
          if (reply) return reply;
          if (needed) await this.budget.waitForRoom(needed, wait.signal);
        }
        return undefined;
      } finally {
        clearTimeout(timer);
      }
    });
  }

  /** Building blocks the event loop, so each large reply is followed by an equally long pause. */
  private inTurn<T>(build: () => T): Promise<T> {
    return this.oneAtATime(async () => {
      const pauseMs = this.nextTurnAt - performance.now();
      if (pauseMs > 0) await sleep(pauseMs);
      return build();
    });
  }
}
