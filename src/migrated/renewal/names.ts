/** The paths that `anchor` writes in a migrated folder. docs/reference/anchor.md describes each. */

export const RENEWAL_FOLDER = 'renewal';
export const TREE_FILE = 'tree.json';

/** `subject` is a proposal's v2 token, or the name of the archive's own folder. */
export function renewalFolder(subject: string, root: string): string {
  return `${RENEWAL_FOLDER}/${subject}/${root}`;
}
