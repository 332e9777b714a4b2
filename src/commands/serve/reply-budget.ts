/** Bounds the memory of large replies that clients have yet to read. Small ones are not counted. */

/** A connection holds one reply at a time, so the limit on connections bounds the small ones. */
const SMALL_REPLY_BYTES = 256 * 1024;
const BUDGET_BYTES = 96 * 1024 * 1024;

/** The memory that a reply keeps in use until it has gone out. */
export interface Footprint {
  ownBytes: number;
  /** The size of each long list behind the reply. Replies that share a list use the same key. */
  sharedBytes: ReadonlyMap<object, number>;
}

export function isSmall(footprint: Footprint): boolean {
  return totalBytes([footprint]) <= SMALL_REPLY_BYTES;
}

function totalBytes(footprints: Footprint[]): number {
  const shared = new Map(footprints.flatMap(({ sharedBytes }) => [...sharedBytes]));
  const sizes = [...footprints.map(({ ownBytes }) => ownBytes), ...shared.values()];
  return sizes.reduce((sum, size) => sum + size, 0);
}

export class ReplyBudget {
  /** The replies in progress, by their end signal. No running total is kept, so none can drift. */
  private readonly held = new Map<AbortSignal, Footprint>();
  private readonly waiters = new Set<() => void>();

  constructor(private readonly budgetBytes = BUDGET_BYTES) {}

  get usage(): { replies: number; bytes: number; waiting: number } {
    const bytes = totalBytes([...this.held.values()]);
    return { replies: this.held.size, bytes, waiting: this.waiters.size };
  }

  /**
   * A reply may take half of what is free, so that ballots always leave room for records. When
   * nothing is held, a reply of any size fits.
   */
  hasRoomFor(footprint: Footprint): boolean {
    const { replies, bytes } = this.usage;
    const added = totalBytes([...this.held.values(), footprint]) - bytes;
    return replies === 0 || added <= Math.max(0, this.budgetBytes - bytes) / 2;
  }

  /** Counts a reply until `ended`. False if there is no room for it. */
  tryHold(footprint: Footprint, ended: AbortSignal): boolean {
    if (ended.aborted || !this.hasRoomFor(footprint)) return false;
    this.held.set(ended, footprint);
    ended.addEventListener('abort', () => {
      this.held.delete(ended);
      for (const wake of this.waiters) wake();
    });
    return true;
  }

  /** Resolves when there is room, or when `cancelled`. It reserves nothing. */
  waitForRoom(footprint: Footprint, cancelled: AbortSignal): Promise<void> {
    return new Promise((resolve) => {
      const wake = (): void => {
        if (!cancelled.aborted && !this.hasRoomFor(footprint)) return;
        this.waiters.delete(wake);
        cancelled.removeEventListener('abort', wake);
        resolve();
      };
      this.waiters.add(wake);
      cancelled.addEventListener('abort', wake);
      wake();
    });
  }
}
