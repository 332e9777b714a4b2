/**
 * Repeats the measurements. A shared machine's speed drifts by more than the differences of interest,
 * so a ratio to the floor is taken against the floors just before and just after the command.
 */
import type { Floor } from '../floor/floor.js';
import type { CaseName } from './cases.js';
import type { Measurement } from './measure.js';

export interface Sample extends Measurement {
  floorRatio?: number;
}

export interface Rounds {
  floors: Floor[];
  samples: Partial<Record<CaseName, Sample[]>>;
  /** Why a command has no figures, by its name. */
  failures: Partial<Record<CaseName, string>>;
}

export interface Steps {
  floor: (() => Promise<Floor>) | undefined;
  command(name: CaseName): Promise<Measurement>;
}

export const HELD_TO_FLOOR: readonly CaseName[] = ['convert', 'verify', 'migrate', 'check'];
/** One run of these says little. */
const SHORT: Partial<Record<CaseName, number>> = {
  'verify-token': 3,
  'show-one': 3,
  'show-list': 3,
};

export async function measureRounds(
  cases: readonly CaseName[],
  count: number,
  steps: Steps,
): Promise<Rounds> {
  const { floors, samples, failures }: Rounds = { floors: [], samples: {}, failures: {} };
  let floorJustNow: Floor | undefined;
  const floor = async (): Promise<Floor | undefined> => {
    if (!floorJustNow && steps.floor) floors.push((floorJustNow = await steps.floor()));
    return floorJustNow;
  };
  const sample = async (name: CaseName): Promise<Sample> => {
    const before = HELD_TO_FLOOR.includes(name) ? await floor() : undefined;
    floorJustNow = undefined;
    const measured = await steps.command(name);
    const after = before && (await floor());
    if (!before || !after) return measured;
    const floorSeconds = (before.wallSeconds + after.wallSeconds) / 2;
    return { ...measured, floorRatio: measured.wallSeconds / floorSeconds };
  };

  for (let round = 0; round < count; round++) {
    for (const name of cases) {
      try {
        for (let i = 0; i < (SHORT[name] ?? 1) && !failures[name]; i++) {
          (samples[name] ??= []).push(await sample(name));
        }
      } catch (error) {
        // The other commands still run, since a full run takes long.
        failures[name] = error instanceof Error ? error.message : String(error);
        delete samples[name];
      }
    }
  }
  if (floors.length === 0) await floor();
  return { floors, samples, failures };
}

/** Of an even number, the slower of the middle two. */
export function median<T>(items: readonly T[], of: (item: T) => number): T {
  return items.toSorted((a, b) => of(a) - of(b))[items.length >> 1] as T;
}

/** The run of median time, but with the median ratio and the highest peak of all the runs. */
export function summarize(samples: readonly Sample[]): Sample {
  return {
    ...median(samples, ({ wallSeconds }) => wallSeconds),
    floorRatio: median(samples, ({ floorRatio = 0 }) => floorRatio).floorRatio,
    peakBytes: Math.max(...samples.map(({ peakBytes }) => peakBytes)),
  };
}
