/** The rows of a proposal's record: itself, its versions, status changes and authorizations. */
import { asBuffer } from '../../crypto/bytes.js';
import type { VerifiedProposal } from '../../governance/verified-proposal.js';
import { INDEX_FILE } from '../../legacy/layout.js';
import type { recordColumns, standingColumns } from '../columns/proposals.js';
import type { Proposal } from '../documents.js';
import type { Row } from '../tables.js';
import { NO_SIGNER, signerCells, timeOf, type CitedAnchors } from './cells.js';

export function recordCells(
  proposal: VerifiedProposal,
): Pick<Proposal, keyof typeof recordColumns | keyof typeof standingColumns> {
  const { versions, statusChanges, comments } = proposal;
  const latest = versions.at(-1)?.general;
  const changedTo = (wanted: string): string | null =>
    timeOf(statusChanges.find(({ status }) => status === wanted)?.timestamp);
  return {
    token: proposal.token,
    name: proposal.name,
    status: proposal.status,
    has_errors: proposal.hasErrors,
    ...(latest ? signerCells(proposal, latest.publicKey) : NO_SIGNER),
    is_rfp: Boolean(proposal.linkBy),
    rfp_deadline: timeOf(proposal.linkBy),
    rfp_token: proposal.linkTo || null,
    created_at: timeOf(versions[0]?.general?.timestamp),
    published_at: changedTo('public'),
    updated_at: timeOf(latest?.timestamp),
    archived_at: changedTo('archived'),
    version_count: versions.length,
    comment_count: comments.length,
    censored_count: comments.filter(({ censor }) => censor).length,
    commenter_count: new Set(comments.map(({ publicKey }) => proposal.userOf(publicKey).id)).size,
    like_count: proposal.likes.length,
    standing_likes: comments.reduce((sum, { up }) => sum + up, 0),
    standing_dislikes: comments.reduce((sum, { down }) => sum + down, 0),
  };
}

export function versionsOf(
  proposal: VerifiedProposal,
  anchors: CitedAnchors,
): Proposal['versions'] {
  return proposal.versions.map(({ number, name, general, record, payload, verdicts }) => {
    const index = payload.find((file) => file.name === INDEX_FILE);
    return {
      token: proposal.token,
      version: number,
      name,
      time: timeOf(general?.timestamp),
      ...(general ? signerCells(proposal, general.publicKey) : NO_SIGNER),
      file_count: payload.length,
      merkle_root: record?.merkle ?? null,
      merkle_check: verdicts.merkle,
      signature_check: verdicts.author,
      ...anchors.cite(index && proposal.coverOf(index)),
      text: index ? asBuffer(index.bytes).toString() : null,
      files: payload.map((file) => ({
        name: file.name,
        bytes: file.bytes.length,
        sha256: file.digest,
      })),
    };
  });
}

export function statusChangesOf(proposal: VerifiedProposal): Row<'status_changes'>[] {
  return proposal.statusChanges.map((change, i) => ({
    token: proposal.token,
    sequence: i + 1,
    version: change.version,
    status: change.status,
    reason: change.reason,
    time: timeOf(change.timestamp),
    ...signerCells(proposal, change.publicKey),
    signature_check: change.verdict,
  }));
}

export function authorizationsOf(proposal: VerifiedProposal): Row<'authorizations'>[] {
  return proposal.authorizations.map((authorization, i) => ({
    token: proposal.token,
    sequence: i + 1,
    version: authorization.version,
    action: authorization.action,
    action_signed: authorization.signsAction,
    time: timeOf(authorization.timestamp),
    ...signerCells(proposal, authorization.publicKey),
    recovered_from: authorization.recoveredFrom ?? null,
    signature_check: authorization.verdicts.signature,
    receipt_check: authorization.verdicts.receipt ?? 'unverifiable',
  }));
}
