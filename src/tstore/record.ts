/** A legacy version as a v2 record. */
import { isUtf8 } from 'node:buffer';
import { asBuffer } from '../crypto/bytes.js';
import { sha256Hex } from '../crypto/hash.js';
import type { VerifiedProposal, VerifiedStatusChange } from '../governance/verified-proposal.js';
import { goJson } from '../io/go-json.js';
import { STREAM } from '../legacy/layout.js';
import type { Version } from '../legacy/model.js';
import { sniffMime } from './mime.js';
import { LEGACY_PLUGIN, STATE, STATUS, USER_PLUGIN } from './shapes.js';
import type * as V2 from './shapes.js';
import { v2Token } from './token.js';

export function v2File({ name, bytes }: { name: string; bytes: Uint8Array }): V2.File {
  const payload = asBuffer(bytes).toString('base64');
  return { name, mime: sniffMime(bytes), digest: sha256Hex(bytes), payload };
}

export function legacyStream(streamid: number, bytes: Uint8Array): V2.MetadataStream {
  const stream = { pluginid: LEGACY_PLUGIN, streamid };
  if (isUtf8(bytes)) return { ...stream, payload: asBuffer(bytes).toString() };
  return { ...stream, payload: asBuffer(bytes).toString('base64'), encoding: 'base64' };
}

export function userMetadata(proposal: VerifiedProposal, { general }: Version): V2.UserMetadata {
  const { publicKey = '', signature = '' } = general ?? {};
  return { userid: proposal.userOf(publicKey).id, publickey: publicKey, signature };
}

export function statusChangeMetadata(
  token: string,
  change: VerifiedStatusChange,
): V2.StatusChangeMetadata {
  return {
    token,
    version: change.version,
    status: STATUS[change.status],
    reason: change.reason || undefined,
    publickey: change.publicKey,
    signature: change.signature ?? '',
    timestamp: change.timestamp,
  };
}

/** The two streams that tstore's own plugins read, derived from the legacy ones. */
export function userStreams(proposal: VerifiedProposal, version: Version): V2.MetadataStream[] {
  const changes = proposal.statusChanges
    .filter((change) => change.version <= version.number)
    .map((change) => goJson(statusChangeMetadata(proposal.token, change)));
  const payloads = [goJson(userMetadata(proposal, version)), changes.join('')];
  return payloads.flatMap((payload, i) =>
    payload ? { pluginid: USER_PLUGIN, streamid: i + 1, payload } : [],
  );
}

/** What the server signs to vouch for a record. */
export function censorshipMessage(merkle: string, token: string): string {
  return merkle + token;
}

export function v2Record(
  proposal: VerifiedProposal,
  version: Version,
  sign: (message: string) => string,
): V2.V2Record {
  const { status = 'unreviewed', merkle = '', timestamp = 0 } = version.record ?? {};
  const token = v2Token(proposal.token);
  const wasPublic = version.statusChanges?.some((change) => change.status === 'public');
  const legacyStreams = [...version.streams]
    // The snapshot is left out because it is megabytes long, and the votes bundle already has it.
    .filter(([id]) => id !== STREAM.snapshot)
    .map(([id, { bytes }]) => legacyStream(id, bytes));
  return {
    state: wasPublic || status === 'public' ? STATE.vetted : STATE.unvetted,
    status: STATUS[status],
    version: version.number,
    timestamp,
    username: proposal.userOf(version.general?.publicKey ?? '').username ?? '',
    metadata: [...userStreams(proposal, version), ...legacyStreams],
    files: version.payload.map(v2File),
    censorshiprecord: { token, merkle, signature: sign(censorshipMessage(merkle, token)) },
    legacytoken: proposal.token,
  };
}
