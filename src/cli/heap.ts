/** The command owns its process, so unlike the library it may tune the collector. */
import { setFlagsFromString } from 'node:v8';

/** The tuning waits this long, since at start-up it would only slow a heap that must grow. */
const START_UP_MS = 4000;

/** Where memory is plentiful, V8 lets a heap grow to four times what it holds before it collects. */
export function keepHeapSmall(): void {
  setTimeout(() => setFlagsFromString('--heap-growing-percent=50'), START_UP_MS).unref();
}
