/** Sentences that several findings share, so that one situation is always worded one way. */

export const ALTERED =
  'The data was edited or corrupted after the server wrote it. An untouched archive does not have this.';

export const FRESH_COPY =
  'Get a fresh copy from a source that you trust, and run again. If the error stays, do not rely on that proposal.';

export const FRESH_ARCHIVE =
  'Do not rely on this copy. Clone the archive again from a source that you trust, and pin its commit with `--expect-commit`.';

export const NOTHING = 'Nothing needs doing.';

export const NOTHING_TO_MEND =
  'Nothing needs mending. Under `--strict`, read it and then accept it with `--write-baseline`.';

export const VOUCHED = 'Git history and a confirmed anchor show that the old server wrote it.';

/** The sentence that ends an error's causes, where the old server could have caused it too. */
export function unlessVouched(milderCode: string): string {
  return `The old server could do this too. Where git history and a confirmed anchor show that it did, the finding is \`${milderCode}\` instead.`;
}

export const FULL_CLONE_FIRST =
  'Verify a full git clone, whose history can show that the server wrote this. If the error stays, do not rely on that proposal.';
