/** The old routes of politeiad v1 and politeiawww v2, answered from the archive's own bytes. */
import { asBuffer } from '../../crypto/bytes.js';
import { roleOf, STREAM } from '../../legacy/layout.js';
import { voteJson } from '../../legacy/signed-texts.js';
import { parseSnapshot, parseVoteStart, WEB_STATUS } from '../../legacy/streams.js';
import { censorshipMessage } from '../../tstore/record.js';
import { STATUS } from '../../tstore/shapes.js';
import { TOKEN_FORMAT, type ServedProposal } from './catalog.js';
import { ERROR, field, readRequest, Refusal, request } from './protocol.js';
import { servedRecord, type Service } from './records.js';

const NOT_FOUND = {
  status: 1,
  timestamp: 0,
  censorshiprecord: { token: '', merkle: '', signature: '' },
  version: '',
  metadata: null,
  files: null,
};
const WWW_ERROR = { proposalNotFound: 6, wrongVoteStatus: 42 } as const;

function streamsOf(proposal: ServedProposal, version: number): Map<number, () => Uint8Array> {
  const streams = [...proposal.originals()].flatMap(([path, read]) => {
    const role = roleOf(path);
    return role.kind === 'stream' && role.version === version ? [[role.id, read] as const] : [];
  });
  return new Map(streams.sort(([a], [b]) => a - b));
}

const vettedRequest = request({ token: field.text, version: field.text });

export function getVetted({ catalog, identity }: Service, body: string): object {
  const { token, version } = readRequest(vettedRequest, body);
  if (!TOKEN_FORMAT.test(token)) throw new Refusal(ERROR.payload, 'the token is malformed');
  const proposal = catalog.find(token);
  const number = /^(?:[1-9]\d*)?$/.test(version)
    ? proposal?.resolveVersion(Number(version))
    : undefined;
  if (!proposal || number === undefined) return { record: NOT_FOUND };

  const { status, timestamp, files, censorshiprecord } = servedRecord(proposal, number);
  const { merkle } = censorshiprecord;
  const { legacyToken } = proposal;
  const streams = streamsOf(proposal, number);
  if (proposal.isCensored) streams.delete(STREAM.general);
  const [oldStatus] = Object.entries(WEB_STATUS).find(([, name]) => STATUS[name] === status) ?? [0];
  return {
    record: {
      status: Number(oldStatus),
      timestamp,
      censorshiprecord: {
        token: legacyToken,
        merkle,
        signature: identity.sign(censorshipMessage(merkle, legacyToken)),
      },
      version: String(number),
      metadata: [...streams].map(([id, read]) => ({ id, payload: asBuffer(read()).toString() })),
      files,
    },
  };
}

export function voteDetails({ catalog }: Service, token: string): object {
  const proposal = catalog.find(token);
  if (!proposal) throw new Refusal(WWW_ERROR.proposalNotFound);
  const streams = streamsOf(proposal, proposal.terms().details?.params.version ?? 0);
  const [readStart, readSnapshot] = [streams.get(STREAM.voteStart), streams.get(STREAM.snapshot)];
  if (!readStart || !readSnapshot)
    throw new Refusal(WWW_ERROR.wrongVoteStatus, 'voting has not started yet');
  const start = parseVoteStart(readStart());
  const snapshot = parseSnapshot(readSnapshot());
  return {
    version: start.structVersion,
    vote: voteJson(start),
    publickey: start.publicKey,
    signature: start.signature,
    startblockheight: snapshot.startHeight,
    startblockhash: snapshot.startHash,
    endblockheight: snapshot.endHeight,
    eligibletickets: snapshot.tickets.ids(),
  };
}
