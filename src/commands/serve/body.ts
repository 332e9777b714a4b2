/** Reads a request's body, up to a size limit. */
import type { IncomingMessage } from 'node:http';
import { ERROR, Refusal } from './protocol.js';

/** No request to a read route needs a longer body. */
const MAX_KEPT_BYTES = 256 * 1024;
/** Above politeiad's 3 MiB, so that a client can send a whole record and hear the refusal. */
const MAX_RECEIVED_BYTES = 4 * 1024 * 1024;

/** Undefined for a body over `MAX_KEPT_BYTES`. Drops the connection past `MAX_RECEIVED_BYTES`. */
export async function receiveBody(incoming: IncomingMessage): Promise<string | undefined> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of incoming as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size <= MAX_KEPT_BYTES) chunks.push(chunk);
    if (size > MAX_RECEIVED_BYTES) {
      incoming.socket.destroy();
      break;
    }
  }
  return size > MAX_KEPT_BYTES ? undefined : Buffer.concat(chunks).toString();
}

export async function readBody(incoming: IncomingMessage): Promise<string> {
  const body = await receiveBody(incoming);
  if (body !== undefined) return body;
  throw new Refusal(ERROR.payload, `the body is over ${MAX_KEPT_BYTES / 1024} KiB`);
}
