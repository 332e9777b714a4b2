/** Finds files by pattern, with fast-glob. No symbolic link is followed. */
import * as fs from 'node:fs';
import { join, relative, resolve } from 'node:path';
import fastGlob from 'fast-glob';

/** The `cwd` given to fast-glob, which would take a backslash in the real one for a separator. */
const STAND_IN = resolve('/archive');

function optionsFor(
  folder: string,
  more: fastGlob.Options,
): fastGlob.Options & { objectMode: true } {
  const inFolder =
    (call: (...args: never[]) => unknown) =>
    (path: string, ...rest: unknown[]): never =>
      Reflect.apply(call, undefined, [join(folder, relative(STAND_IN, path)), ...rest]) as never;
  const [readdir, readdirSync, lstatSync] = [fs.readdir, fs.readdirSync, fs.lstatSync].map(
    inFolder,
  );
  return {
    onlyFiles: false,
    ...more,
    cwd: STAND_IN,
    fs: { readdir, readdirSync, lstatSync },
    objectMode: true,
    followSymbolicLinks: false,
  };
}

/** For patterns whose matches are few. The entries come in the order of their paths. */
export function globIn(
  folder: string,
  patterns: string[],
  more: fastGlob.Options = {},
): fastGlob.Entry[] {
  return fastGlob
    .sync(patterns, optionsFor(folder, more))
    .sort((a, b) => (a.path < b.path ? -1 : 1));
}

/** Everything down to `depth` levels, one entry at a time, so that the caller can stop at a limit. */
export function walk(folder: string, depth: number): AsyncIterable<fastGlob.Entry> {
  // `**` alone would pass over names that hold a line break, and `*` those that start with one.
  const patterns = ['**', '**/*', '**/[\n\r\u2028\u2029]*'];
  const stream = fastGlob.stream(patterns, optionsFor(folder, { dot: true, deep: depth }));
  return stream as AsyncIterable<unknown> as AsyncIterable<fastGlob.Entry>;
}
