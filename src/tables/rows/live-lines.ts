/** The lines at the end of a server's own journal that it never committed. No commit or anchor dates them. */
import type { VerifiedProposal } from '../../governance/verified-proposal.js';
import { linesOf } from '../../legacy/journal.js';
import type { JournalName } from '../../legacy/layout.js';

/** The size of git's newest copy of the journal. An entry that ends beyond it is live. */
export function committedBytes({ versions }: VerifiedProposal, journal: JournalName): number {
  return versions.findLast((version) => version[journal])?.[journal]?.bytes.length ?? 0;
}

export function countLiveLines(proposal: VerifiedProposal): number {
  let count = 0;
  for (const journal of ['comments', 'ballot'] as const) {
    const bytes = proposal.journals[journal].file?.bytes;
    const committed = committedBytes(proposal, journal);
    if (!bytes || bytes.length <= committed) continue;
    for (const { end } of linesOf(bytes)) count += Number(end > committed);
  }
  return count;
}
