/** What a stored record's metadata streams say. */
import * as z from 'zod';
import { attempt, FormatError } from '../findings/errors.js';
import { parseJson } from '../io/json.js';
import { decode, unixTime, uint32 } from '../io/shape.js';
import { STREAM } from '../legacy/layout.js';
import { parseGeneral } from '../legacy/streams.js';
import { userMetadataShape, type RecordHead } from './read-shapes.js';
import { LEGACY_PLUGIN, USER_PLUGIN, type UserMetadata } from './shapes.js';

type Streams = Pick<RecordHead, 'metadata'>;

const statusChange = z.object({
  status: uint32,
  reason: z.string().default(''),
  publickey: z.string(),
  timestamp: unixTime,
});

export function payloadOf({ metadata }: Streams, plugin: string, id: number): string | undefined {
  return metadata.find(({ pluginid, streamid }) => pluginid === plugin && streamid === id)?.payload;
}

export function authorOf(record: Streams): UserMetadata {
  const payload = payloadOf(record, USER_PLUGIN, 1);
  return payload === undefined
    ? { userid: '', publickey: '', signature: '' }
    : decode(userMetadataShape, parseJson(payload));
}

export function statusChangesOf(record: Streams): z.output<typeof statusChange>[] {
  // The stream is flat JSON objects back to back. The pattern cannot match inside a string, where
  // its quotes would be escaped.
  const objects = payloadOf(record, USER_PLUGIN, 2)?.split(/(?<=\})(?=\{"token":")/) ?? [];
  return objects.map((text) => decode(statusChange, parseJson(text)));
}

/** The name in the old general stream, which held it before `proposalmetadata.json` existed. */
export function nameInGeneral(record: Streams): string | undefined {
  const payload = payloadOf(record, LEGACY_PLUGIN, STREAM.general) ?? '';
  const general = attempt(() => parseGeneral(Buffer.from(payload)));
  return general instanceof FormatError ? undefined : general.name;
}
