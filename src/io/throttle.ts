/**
 * Paces all requests to one server. They go out unhindered until it answers HTTP 429. From then on
 * they are spaced out: each refusal widens the gap between them, and each answer narrows it a little.
 * The usual limiters need the rate in advance, and a server such as nginx never states it.
 */
import { setTimeout as sleep } from 'node:timers/promises';
import pLimit from 'p-limit';

export interface Clock {
  now(): number;
  sleep(ms: number): Promise<void>;
}

/** `signal` ends the sleeps that are under way, which then throw its reason. */
export function realClock(signal: AbortSignal): Clock {
  return {
    now: () => performance.now(),
    sleep: (ms) => sleep(ms, undefined, { signal }).catch(() => signal.throwIfAborted()),
  };
}

/** Permission to send one request. */
export interface Turn {
  /** How often the pace had been slowed when the request was sent. */
  slowdowns: number;
}

/** Factors for the gap between requests. At a settled pace, about one request in 20 is refused. */
const GAP_AFTER_REFUSAL = 1.25;
const GAP_AFTER_ANSWER = 0.99;

// The four constants below are multiples of the first pause, which is half a second outside tests.
const LEAST_GAP_AFTER_REFUSAL = 0.5;
/** A server may refuse some requests at any pace, as when others share the client's address. */
const WIDEST_GAP = 4;
const LONGEST_PAUSE = 60;
const PATIENCE = 600;

export class Throttle {
  /** The sum of the pauses since the server last answered a request. */
  pausedMs = 0;
  private hasGivenUp = false;
  private slowdowns = 0;
  private gapMs = 0;
  private lastStart = -Infinity;
  private notBefore = 0;
  private readonly oneAtATime = pLimit(1);

  constructor(
    private readonly firstPauseMs: number,
    private readonly clock: Clock,
  ) {}

  /**
   * Waits for a turn, in the order of asking. Undefined once the server has refused every request
   * for too long.
   */
  nextTurn(): Promise<Turn | undefined> {
    return this.oneAtATime(async () => {
      while (!this.hasGivenUp) {
        const wait = Math.max(this.notBefore, this.lastStart + this.gapMs) - this.clock.now();
        if (wait <= 0) {
          this.lastStart = this.clock.now();
          return { slowdowns: this.slowdowns };
        }
        await this.clock.sleep(wait);
      }
      return undefined;
    });
  }

  /** No request starts during this time. */
  pause(ms: number): void {
    this.notBefore = Math.max(this.notBefore, this.clock.now() + ms);
  }

  noteAnswer(): void {
    this.pausedMs = 0;
    this.gapMs *= GAP_AFTER_ANSWER;
  }

  /** Gives the length of the pause that this refusal begins, or 0 if it begins none. */
  noteRefusal(turn: Turn, retryAfterMs: number): number {
    // Requests that were under way together are refused together, and must count as one refusal.
    if (turn.slowdowns < this.slowdowns) {
      this.pause(retryAfterMs);
      return 0;
    }
    this.slowdowns++;
    this.hasGivenUp ||= this.pausedMs >= PATIENCE * this.firstPauseMs;
    if (this.hasGivenUp) return 0;
    // A run of refusals, as from a quota that is used up, calls for longer pauses but no slower pace.
    if (this.pausedMs === 0) {
      const least = LEAST_GAP_AFTER_REFUSAL * this.firstPauseMs;
      const widened = Math.max(least, this.gapMs * GAP_AFTER_REFUSAL);
      this.gapMs = Math.min(widened, WIDEST_GAP * this.firstPauseMs);
    }
    const doubled = Math.min(this.pausedMs + this.firstPauseMs, LONGEST_PAUSE * this.firstPauseMs);
    const pauseMs = Math.max(doubled, retryAfterMs);
    this.pausedMs += pauseMs;
    this.pause(pauseMs);
    return pauseMs;
  }
}
