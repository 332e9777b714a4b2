/** Finds this package's own files, whether the code runs from `dist/` or, in tests, from `src/`. */
const ROOT = new URL('../../', import.meta.url);

export function packageFile(path: string): URL {
  return new URL(path, ROOT);
}
