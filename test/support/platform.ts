import { describe, it } from 'vitest';

const IS_WINDOWS = process.platform === 'win32';

/** For signals, pipes, shell scripts and symbolic links. */
export const itOnPosix = it.skipIf(IS_WINDOWS);
export const describeOnPosix = describe.skipIf(IS_WINDOWS);
