/** Recognises a URL or a packed file that was given in place of a folder, so that the error can help. */
import { existsSync, statSync } from 'node:fs';
import { BUNDLE_SIGNATURE, firstBytesOf } from '../../git/bundle.js';

const URL_START = /^(?:[a-z][a-z0-9+.-]+:\/\/|[\w.-]+@[\w.-]+:|(?:www\.)?github\.com\/)/i;

export function isUrl(path: string): boolean {
  return URL_START.test(path) && !existsSync(path);
}

/** A link to any page of a repository on GitHub gives the repository. */
export function cloneCommand(url: string): string {
  const repository = /^(?:https?:\/\/)?(?:www\.)?(github\.com\/[\w.-]+\/[\w.-]+)/i.exec(url)?.[1];
  return `git clone ${repository ? `https://${repository}` : url}`;
}

const PACKINGS = {
  'git bundle': BUNDLE_SIGNATURE,
  'ZIP file': /^PK\p{Cc}{2}/u,
  // Plain, or in gzip, bzip2, xz or zstd.
  tarball: /^(?:.{257}ustar(?:\0| {2}\0)|\p{Cc}\x8b\p{Cc}|BZh\d1AY|\xfd7zXZ|\(\xb5\/\xfd)/su,
};

type Packing = keyof typeof PACKINGS;

/** Tells a file's packing by its content. A pipe is not looked into, as that would use up its bytes. */
export function packingOf(path: string): Packing | undefined {
  if (!statSync(path).isFile()) return undefined;
  const start = firstBytesOf(path, 512);
  return (Object.keys(PACKINGS) as Packing[]).find((name) => PACKINGS[name].test(start));
}
