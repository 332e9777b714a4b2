/**
 * Reads the three bundles of timestamps. A timestamp's place in a bundle says which object its data
 * must be.
 */
import * as z from 'zod';
import { attempt } from '../../findings/errors.js';
import { quote } from '../../findings/text.js';
import { parseJson } from '../../io/json.js';
import { decode, struct } from '../../io/shape.js';
import { goList, timestampShape } from '../read-shapes.js';
import type { Timestamp } from '../shapes.js';

export interface PlacedTimestamp {
  /** How a message names the timestamped object. */
  label: string;
  timestamp: Timestamp;
  /** The keys that its data must have. A key has a value where the position in the bundle implies one. */
  expected: Record<string, string | number | undefined>;
}

const mapOf = <T>(value: z.ZodType<T>): z.ZodType<[string, T][]> =>
  z
    .record(z.string(), value)
    .nullish()
    .transform((map) => Object.entries(map ?? {}));
const timestamps = goList(timestampShape);
const ANY = undefined;

const recordBundle = struct({
  recordmetadata: timestampShape,
  metadata: mapOf(mapOf(timestampShape)),
  files: mapOf(timestampShape),
});
const commentsBundle = struct({
  comments: mapOf(struct({ adds: timestamps, del: timestampShape.nullish(), votes: timestamps })),
});
const votesBundle = struct({
  auths: timestamps,
  details: timestampShape.nullish(),
  votes: timestamps,
});

function placed(
  label: string,
  found: Timestamp[] | Timestamp | null | undefined,
  expected: PlacedTimestamp['expected'],
): PlacedTimestamp[] {
  return [found ?? []].flat().map((timestamp, i, all) => ({
    label: all.length > 1 ? `${label} (${i + 1})` : label,
    timestamp,
    expected,
  }));
}

export function readRecordTimestamps(json: unknown): PlacedTimestamp[] {
  const { recordmetadata, metadata, files } = decode(recordBundle, json);
  return [
    ...placed('the record metadata', recordmetadata, { merkle: ANY }),
    ...metadata.flatMap(([pluginid, streams]) =>
      streams.flatMap(([id, found]) =>
        placed(`stream ${quote(`${pluginid} ${id}`)}`, found, { pluginid, streamid: Number(id) }),
      ),
    ),
    ...files.flatMap(([name, found]) => placed(`the file ${quote(name)}`, found, { name })),
  ];
}

export function readCommentTimestamps(json: unknown): PlacedTimestamp[] {
  return decode(commentsBundle, json).comments.flatMap(([id, { adds, del, votes }]) => {
    const [label, commentid] = [`comment ${quote(id)}`, Number(id)];
    return [
      ...placed(label, adds, { commentid, comment: ANY }),
      ...placed(`the deletion of ${label}`, del, { commentid, reason: ANY }),
      ...placed(`a vote on ${label}`, votes, { commentid, vote: ANY }),
    ];
  });
}

export function readVoteTimestamps(json: unknown): PlacedTimestamp[] {
  const { auths, details, votes } = decode(votesBundle, json);
  return [
    ...placed('an authorization', auths, { action: ANY }),
    ...placed("the vote's details", details, { params: ANY }),
    ...placed('a vote', votes, { ticket: ANY }),
  ];
}

/** A good timestamp of another object must not pass for this one's. Erased data fits anywhere. */
export function matchesBundlePosition({ timestamp: { data }, expected }: PlacedTimestamp): boolean {
  if (data === '') return true;
  const fields = Object(attempt(() => parseJson(data))) as Record<string, unknown>;
  return Object.entries(expected).every(([key, value]) =>
    value === ANY ? key in fields : fields[key] === value,
  );
}
