/** Timestamps in the three shapes that Politeia serves and `politeiaverify` reads. */
import { goJson } from '../../io/go-json.js';
import { jsonFile, type OutputFile } from '../../io/output-file.js';
import type { ReadComment, ReadCommentVote } from '../../tstore/read-shapes.js';
import type { Timestamp } from '../../tstore/shapes.js';
import type { RecordTimestamps } from '../../tstore/timestamps/build.js';
import type { StoredProposal } from '../read/stored-proposal.js';
import { commentData, recordMetadataData } from './objects.js';
import type { Renewal } from './renewal.js';

export type Stamp = (data: string) => Timestamp;

export function recordBundle(
  proposal: StoredProposal,
  version: number,
  stamp: Stamp,
): RecordTimestamps {
  const record = proposal.record(version);
  const metadata: RecordTimestamps['metadata'] = new Map();
  for (const stream of record.metadata) {
    const streams = metadata.get(stream.pluginid) ?? new Map<number, Timestamp>();
    metadata.set(stream.pluginid, streams.set(stream.streamid, stamp(goJson(stream))));
  }
  return {
    recordmetadata: stamp(recordMetadataData(proposal, record)),
    metadata,
    files: new Map(record.files.map((file) => [file.name, stamp(goJson(file))])),
  };
}

export function commentsBundle(
  comments: ReadComment[],
  votes: ReadCommentVote[],
  stamp: Stamp,
): object {
  const likes = new Map<number, Timestamp[]>();
  for (const vote of votes) {
    const found = likes.get(vote.commentid) ?? [];
    found.push(stamp(goJson(vote)));
    likes.set(vote.commentid, found);
  }
  const entries = comments.map((comment) => {
    const own = stamp(commentData(comment));
    const events = comment.deleted ? { adds: [], del: own } : { adds: [own] };
    return [comment.commentid, { ...events, votes: likes.get(comment.commentid) }] as const;
  });
  return { comments: new Map(entries) };
}

export function voteStartBundle(
  proposal: StoredProposal,
  stamp: Stamp,
): { auths: Timestamp[]; details: Timestamp | undefined } {
  const { auths, details } = proposal.voteStart({ tickets: true });
  return {
    auths: auths.map((auth) => stamp(goJson(auth))),
    details: details ? stamp(goJson(details)) : undefined,
  };
}

function* votesBundle(proposal: StoredProposal, stamp: Stamp): Generator<string> {
  yield `${goJson(voteStartBundle(proposal, stamp)).slice(0, -1)},"votes":[`;
  for (const [i, vote] of proposal.castVotes().entries()) {
    yield `${i === 0 ? '' : ','}\n${JSON.stringify(stamp(vote.toString()))}`;
  }
  yield ']}\n';
}

/** The bundles of a proposal's confirmed renewal. The `large` ones are written only on request. */
export function bundleFiles(
  proposal: StoredProposal,
  renewal: Renewal,
): { records: OutputFile[]; large: OutputFile[] } {
  const stamp: Stamp = (data) => renewal.timestampOf(data);
  const pathOf = (part: string): string =>
    `${renewal.folder}/${proposal.token}-${part}-timestamps.json`;
  const comments = proposal.storedComments();
  const { auths, details } = proposal.voteStart({ tickets: false });
  const discussion = jsonFile(pathOf('comments'), () =>
    commentsBundle(comments, proposal.commentVotes(), stamp),
  );
  const votes = { path: pathOf('votes'), content: () => votesBundle(proposal, stamp) };
  return {
    records: proposal
      .versions()
      .map((version) =>
        jsonFile(pathOf(`v${version}`), () => recordBundle(proposal, version, stamp)),
      ),
    large: [
      ...(comments.length > 0 ? [discussion] : []),
      ...(auths.length > 0 || details ? [votes] : []),
    ],
  };
}
