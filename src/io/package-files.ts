/** Files of this package. Its code runs from `src/`, from `dist/` and bundled, always two folders down. */
const ROOT = new URL('../../', import.meta.url);

export function packageFile(path: string): URL {
  return new URL(path, ROOT);
}
