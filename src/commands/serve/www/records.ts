/** `/records/v1` for a visitor who is not logged in, and so sees no unvetted record's content. */
import * as z from 'zod';
import type { ReadRecord } from '../../../tstore/read-shapes.js';
import { STATE, type Timestamp } from '../../../tstore/shapes.js';
import { authorOf } from '../../../tstore/streams.js';
import { userPlugin } from '../plugins/proposals.js';
import { ERROR, field, INVENTORY_PAGE, readRequest, Refusal, request } from '../protocol.js';
import * as Records from '../records.js';
import { refuseOverPage, type Api, type Site } from './api.js';

const recordsRequest = request({
  requests: field.list(request({ token: field.text, filenames: field.list(z.string()) })),
});

function recordForVisitor({ users }: Site, record: ReadRecord): object {
  const { state, status, version, timestamp, metadata, files, censorshiprecord } = record;
  return {
    state,
    status,
    version,
    timestamp,
    username: users.nameOf(authorOf(record)),
    metadata: metadata.map((stream) => ({ ...stream, encoding: undefined })),
    files: state === STATE.vetted ? files : [],
    censorshiprecord,
  };
}

function mapValues<Key, Value>(
  map: Map<Key, Value>,
  change: (value: Value) => Value,
): Map<Key, Value> {
  return new Map([...map].map(([key, value]) => [key, change(value)]));
}

export const recordsApi: Api = {
  codes: {
    payload: 1,
    token: 12,
    recordNotFound: 13,
    recordLocked: 14,
    state: 16,
    status: 17,
    pageSize: 20,
  },
  writes: ['new', 'edit', 'setstatus'],
  reads: {
    policy: () => ({ recordspagesize: Records.RECORDS_PAGE, inventorypagesize: INVENTORY_PAGE }),
    details(site, body) {
      const record = Records.findRecord(site, readRequest(Records.versionRequest, body));
      if (!record) throw new Refusal(ERROR.recordNotFound);
      return { record: recordForVisitor(site, record) };
    },
    records(site, body) {
      const { requests } = readRequest(recordsRequest, body);
      refuseOverPage(requests, Records.RECORDS_PAGE);
      const records = new Map<string, object>();
      for (const wanted of requests) {
        // Unlike politeiad, politeiawww gives no file that is not named.
        const record = Records.findRecord(site, {
          ...wanted,
          omitallfiles: wanted.filenames.length === 0,
        });
        if (record) records.set(wanted.token, recordForVisitor(site, record));
      }
      return { records };
    },
    timestamps(site, body) {
      const timestamps = Records.recordTimestamps(site, body);
      const record = Records.findRecord(site, readRequest(Records.versionRequest, body));
      if (record?.state === STATE.vetted) return timestamps;
      const withoutData = (timestamp: Timestamp): Timestamp => ({ ...timestamp, data: '' });
      return {
        recordmetadata: withoutData(timestamps.recordmetadata),
        metadata: mapValues(timestamps.metadata, (streams) => mapValues(streams, withoutData)),
        files: mapValues(timestamps.files, withoutData),
      };
    },
    inventory({ catalog }, body) {
      const { state, status, page } = readRequest(Records.inventoryRequest, body);
      const { vetted } = Records.inventoryOf(catalog, { state: status && state, status, page });
      return { unvetted: {}, vetted };
    },
    inventoryordered: (site, body) =>
      readRequest(Records.inventoryRequest, body).state === STATE.unvetted
        ? { tokens: [] }
        : Records.inventoryOrdered(site, body),
    userrecords: (site, payload) => ({
      ...userPlugin.commands.userrecords({ ...site, token: '', payload }),
      unvetted: [],
    }),
  },
};
