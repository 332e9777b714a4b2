/** The two kinds of error: one that stops a run, and one that becomes a finding. */

export type RunErrorCode = 'usage' | 'input' | 'output' | 'engine' | 'remote';

/** The job could not be done at all. The command exits with 2. */
export class RunError extends Error {
  override readonly name = 'RunError';

  constructor(
    readonly code: RunErrorCode,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

/** An error after which nothing is kept for a later run: not the work folder, nor a new output folder. */
export class FalseStart extends RunError {}

/** Malformed input. It names no file, because whoever catches it knows which one was being read. */
export class FormatError extends Error {
  constructor(
    message: string,
    readonly line?: number,
  ) {
    // A damaged journal throws a million of these, and nobody reads their stacks.
    const limit = Error.stackTraceLimit;
    Error.stackTraceLimit = 0;
    super(message);
    Error.stackTraceLimit = limit;
  }
}

/** The result of `parse`, or the FormatError that it threw. */
export function attempt<T>(parse: () => T): T | FormatError {
  try {
    return parse();
  } catch (error) {
    if (error instanceof FormatError) return error;
    throw error;
  }
}

/** The `code` of a system error, such as ENOENT. */
export function systemCode(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | undefined)?.code;
  return typeof code === 'string' ? code : undefined;
}

const SYSTEM_CAUSES: Record<string, string> = {
  ENOENT: 'no such file or folder',
  EACCES: 'permission denied',
  EPERM: 'not permitted',
  EISDIR: 'it is a folder',
  ENOTDIR: 'a part of the path is not a folder',
  ELOOP: 'it is a symbolic link',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file is larger than the system allows',
  EIO: 'the disk reports an input/output error',
  EMFILE: 'too many files are open',
  ENAMETOOLONG: 'the path is too long',
  EROFS: 'the file system is read-only',
};

/** A short cause that names no path, so that reports stay the same from machine to machine. */
export function causeOf(error: unknown): string {
  const known = SYSTEM_CAUSES[systemCode(error) ?? ''];
  return known ?? (error instanceof Error ? error.message : String(error));
}
