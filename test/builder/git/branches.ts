/** Adds branches to a repository on the disk: https://git-scm.com/docs/git-fast-import */
import { COMMITTER, gitWithInput, type Changes } from './repository.js';

export interface BranchCommit {
  message: string;
  changes: Changes;
  time: number;
}

/** `token` names the branch, and `base` is the commit at which it starts. */
export function writeBranches(
  folder: string,
  records: readonly { token: string; base: string; branch: readonly BranchCommit[] }[],
): void {
  const commands = records.flatMap(({ token, base, branch }) => [
    `reset refs/heads/${token}\nfrom ${base}\n`,
    ...branch.flatMap((commit) => [`commit refs/heads/${token}\n`, ...describe(commit)]),
  ]);
  const input = Buffer.concat(commands.map((command) => Buffer.from(command)));
  gitWithInput(folder, ['fast-import', '--quiet', '--force'], input);
}

function describe({ message, changes, time }: BranchCommit): (Buffer | string)[] {
  return [
    `committer ${COMMITTER} ${time} +0000\n`,
    ...data(`${message}\n`),
    ...Object.entries(changes).flatMap(([path, content]) =>
      content === null ? `D ${path}\n` : [`M 100644 inline ${path}\n`, ...data(content)],
    ),
  ];
}

function data(content: Buffer | string): (Buffer | string)[] {
  return [`data ${Buffer.byteLength(content)}\n`, content, '\n'];
}
