/** Counts, for each source, the answers that failed their check and were not kept. */
import type { ChainSource } from './sources/chain-source.js';

export interface FalseAnswers {
  source: string;
  count: number;
  /** The false answer that sorts first, so that it does not depend on the order of the replies. */
  example: string;
}

export class FalseAnswerLog {
  private readonly bySource = new Map<string, FalseAnswers>();

  add({ name: source }: Pick<ChainSource, 'name'>, example: string): void {
    const seen = this.bySource.get(source) ?? { source, count: 0, example };
    if (example < seen.example) seen.example = example;
    this.bySource.set(source, { ...seen, count: seen.count + 1 });
  }

  list(): FalseAnswers[] {
    return [...this.bySource.values()];
  }
}
