/** A file to be written or compared, made in pieces so that a large one is never whole in memory. */
import { goJson } from './go-json.js';

export interface OutputFile {
  /** Relative to the output folder, with forward slashes. */
  path: string;
  /** Every call gives the same bytes. */
  content(): Iterable<Uint8Array | string> | AsyncIterable<Uint8Array | string>;
}

export function fixedFile(path: string, content: Uint8Array | string): OutputFile {
  return { path, content: () => [content] };
}

/**
 * Calls `start` now, so that its work runs ahead. The returned function gives that result the first
 * time, and calls `start` again after that.
 */
export function startEagerly<T>(start: () => T): () => T {
  const started = [start()];
  return () => started.pop() ?? start();
}

/** `value` is called when the file is written, and may be awaited. */
export function jsonFile(path: string, value: () => unknown): OutputFile {
  return {
    path,
    async *content() {
      yield `${goJson(await value())}\n`;
    },
  };
}
