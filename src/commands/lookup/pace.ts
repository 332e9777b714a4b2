import type { Progress } from '../../archive/verification/options.js';
import type { ChainSource } from './sources/chain-source.js';

/** How fast the collectors ask their sources, and where they report progress. */
export interface Pace {
  batchSize: number;
  concurrency: number;
  /** Refuses a source that is on another network. */
  checkNetwork: (source: ChainSource) => Promise<void>;
  onProgress?: ((progress: Progress) => void) | undefined;
  onNotice?: ((message: string) => void) | undefined;
}
