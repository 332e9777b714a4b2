/** The renewed timestamp of a proof's subject. It holds that one object, and no journal. */
import { asBuffer } from '../../crypto/bytes.js';
import type { VerifiedProposal } from '../../governance/verified-proposal.js';
import type { Manifest } from '../../migrated/format/manifest.js';
import type { ProofFile, ProofSubject } from '../../migrated/format/proof-file.js';
import { openStoredFolder } from '../../migrated/read/open-folder.js';
import { commentData, fileDigestData } from '../../migrated/renewal/objects.js';
import { renewalFinder } from '../../migrated/renewal/renewal.js';
import { v2Comments } from '../../tstore/comments.js';
import { v2Token } from '../../tstore/token.js';
import { castVoteDetails } from '../../tstore/votes.js';

export function renewedStamp(
  folder: string,
  manifest: Manifest,
  proposal: VerifiedProposal,
  subject: ProofSubject,
): Pick<ProofFile, 'chaintimestamp' | 'timestamp' | 'content'> | undefined {
  const object = objectOf(proposal, subject);
  if (!object) return undefined;
  const { data, ...beside } = object;
  const renewal = renewalFinder(openStoredFolder(folder, manifest), v2Token(proposal.token))(data);
  if (!renewal?.anchor) return undefined;
  const { chaintimestamp } = renewal.anchor;
  return { chaintimestamp, timestamp: renewal.timestampOf(data), ...beside };
}

/** The subject's data, made from what was just verified and not read from the folder's v2 files. */
function objectOf(
  proposal: VerifiedProposal,
  subject: ProofSubject,
): { data: string; content?: string } | undefined {
  if (subject.type === 'file') {
    // A v2 File names neither its proposal nor its version, so the original's path is proven instead.
    const version = proposal.versions.find(({ number }) => number === subject.version);
    const file = version?.payload.find(({ name }) => name === subject.name);
    if (!file) return undefined;
    const content = asBuffer(file.bytes).toString('base64');
    return { data: fileDigestData(file.path, file.bytes), content };
  }
  if (subject.type === 'comment') {
    const comment = v2Comments(proposal).find(({ commentid }) => commentid === subject.id);
    return comment && !comment.deleted ? { data: commentData(comment) } : undefined;
  }
  for (const vote of proposal.votes()) {
    if (vote.ticket === subject.ticket) return { data: JSON.stringify(castVoteDetails(vote)) };
  }
  return undefined;
}
