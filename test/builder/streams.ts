/** The signed text of the numbered metadata streams. Nothing here checks that it makes sense. */
import type { ChainView } from './chain.js';
import { merkleRoot } from './dcrtime.js';
import { goJson } from './go-json.js';
import type { Signing } from './journal-lines.js';
import { sha256 } from './random.js';

export type StructVersion = 1 | 2;
export type Files = Record<string, Buffer | string>;

export function streamFile(id: number): string {
  return `${String(id).padStart(2, '0')}.metadata.txt`;
}

export function payloadRoot(files: Files): string {
  return merkleRoot(Object.values(files).map((content) => sha256(content).toString('hex')));
}

/** Stream 00. Only struct version 1 holds the name. */
export function generalStream(
  { signer, timestamp }: Signing,
  version: StructVersion,
  name: string,
  merkle: string,
): string {
  return goJson({
    version,
    timestamp,
    name: version === 1 ? name : undefined,
    publickey: signer.publicKey,
    signature: signer.sign(merkle),
  });
}

/** One entry of stream 02. `newstatus` is 4 for public and 6 for abandoned. */
export function statusChange(
  { token, signer, timestamp }: Signing,
  version: StructVersion,
  newstatus: number,
  message = '',
): string {
  const adminpubkey = signer.publicKey;
  const change = { newstatus, statuschangemessage: message || undefined };
  if (version === 1) return goJson({ version, adminpubkey, ...change, timestamp });
  const signature = signer.sign(`${token}${newstatus}${message}`);
  return goJson({ version, ...change, signature, adminpubkey, timestamp });
}

/** `null` is the earliest form, which has no action field. */
export type AuthorizationAction = 'authorize' | 'revoke' | null;

/** Stream 13. */
export function authorizationStream(
  { token, signer, server, timestamp }: Signing,
  proposalVersion: number,
  action: AuthorizationAction,
): string {
  const signature = signer.sign(`${token}${proposalVersion}${action ?? ''}`);
  return goJson({
    version: 1,
    receipt: server.sign(signature),
    timestamp,
    action: action ?? undefined,
    token,
    signature,
    publickey: signer.publicKey,
  });
}

export type VoteOption = { id: string; description: string; bits: bigint };

export const NO: VoteOption = { id: 'no', description: "Don't approve proposal", bits: 1n };
export const YES: VoteOption = { id: 'yes', description: 'Approve proposal', bits: 2n };

export interface VoteTerms {
  structVersion: StructVersion;
  proposalVersion: number;
  /** 1 standard, 2 runoff. */
  type: number;
  mask: bigint;
  /** In blocks. */
  duration: number;
  /** `null` is the earliest form, which has no percentages. */
  percentages: { quorum: number; pass: number } | null;
  options: VoteOption[];
}

/** Stream 14. */
export function voteStartStream({ token, signer }: Signing, terms: VoteTerms): string {
  const version = terms.structVersion;
  const vote = {
    token,
    ...(version === 2 && { proposalversion: terms.proposalVersion, type: terms.type }),
    mask: terms.mask,
    duration: terms.duration,
    quorumpercentage: terms.percentages?.quorum,
    passpercentage: terms.percentages?.pass,
    options: terms.options.map(({ id, description, bits }) => ({ id, description, bits })),
  };
  const signature = signer.sign(version === 1 ? token : sha256(goJson(vote)).toString('hex'));
  return goJson({ version, publickey: signer.publicKey, vote, signature });
}

const TICKET_MATURITY = 16;

/** Stream 15. */
export function snapshotStream(
  bestBlock: number,
  duration: number,
  tickets: string[],
  chain?: ChainView,
): string {
  const due = bestBlock - TICKET_MATURITY;
  const { height, hash } = chain?.snapshot(due, tickets) ?? {
    height: due,
    hash: '00000000' + sha256(`block ${due}`).toString('hex', 4),
  };
  return goJson({
    version: 1,
    startblockheight: String(height),
    startblockhash: hash,
    endheight: String(height + TICKET_MATURITY + duration),
    eligibletickets: tickets.toSorted(),
  });
}
