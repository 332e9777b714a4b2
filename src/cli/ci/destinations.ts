/** Refuses a report file that would harm the input or another report, before any long work starts. */
import { statSync } from 'node:fs';
import { RunError } from '../../findings/errors.js';
import { ancestry, isInside, realPath, refuseInside } from '../../io/output/paths.js';
import { locateInput } from '../../migrated/input.js';
import { isMigratedFolder } from '../../migrated/read/read-manifest.js';
import type { ArchiveArguments } from '../options.js';
import { namesStdout } from '../terminal.js';
import type { Input } from './baseline-file.js';

type FileFlags = { [Flag in (typeof WRITTEN | typeof READ)[number]]?: string | undefined };

export type RunArguments = ArchiveArguments &
  Input &
  FileFlags & {
    /** The folder that the command fills. */
    out?: string | undefined;
  };

const WRITTEN = ['report', 'junit', 'write-baseline', 'redirects'] as const;
const READ = [
  'baseline',
  'server-key',
  'identity',
  'users',
  'db-password-file',
  'tlog-password-file',
  'rpc-password-file',
  'rpc-cert',
] as const;

export function refuseBadDestinations(args: RunArguments): void {
  for (const flag of WRITTEN) {
    const path = args[flag];
    if (path === undefined || path === '-') continue;
    if (path === '') throw new RunError('usage', `--${flag} needs the name of a file`);
    refuseProtected(args, path);
    const existing = statOf(path);
    if (existing?.isDirectory()) {
      throw new RunError('usage', `--${flag} needs a file, and ${path} is a folder`);
    }
    // Several reports may go to one device or pipe.
    if (namesStdout(path) || (existing && !existing.isFile())) continue;
    const clash = [...WRITTEN, ...READ].find((other) => {
      const renews = flag === 'write-baseline' && other === 'baseline';
      const theirs = args[other];
      return other !== flag && !renews && theirs && realPath(theirs) === realPath(path);
    });
    if (clash) throw new RunError('usage', `--${flag} and --${clash} name the same file, ${path}`);
  }
}

/** The input is never written to. Nor is a migrated folder: `check` would refuse the extra file. */
export function refuseProtected({ archive, path: checked, out }: RunArguments, path: string): void {
  if (archive !== undefined) refuseInside(locateInput(archive).extent, path);
  if (checked !== undefined) refuseInside(checked, path);
  const folder = out && isInside(path, out) ? out : ancestry(realPath(path)).find(isMigratedFolder);
  if (folder === undefined) return;
  throw new RunError(
    'output',
    `${path} lies inside the output folder ${folder}; name another place`,
  );
}

function statOf(path: string): ReturnType<typeof statSync> {
  try {
    return statSync(path);
  } catch {
    // If the path is unusable, the later attempt to write it gives the better message.
    return undefined;
  }
}
