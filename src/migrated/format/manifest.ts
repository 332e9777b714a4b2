/** `manifest.json`: written last, so a folder that has one is complete. `check` trusts none of it. */
import * as z from 'zod';
import { NETWORK_NAMES } from '../../decred/networks.js';
import { hex40, hex64 } from '../../io/shape.js';

/**
 * The newest version. A folder has the lowest version that can hold it. Version 2 adds blocks to
 * the evidence. Version 3 adds live journals, unpublished records, CMS records and ranked anchors.
 */
export const MANIFEST_VERSION = 3;
export const MANIFEST_KIND = 'politeia-archive migration';

const count = z.int().min(0);

export const manifestShape = z.object({
  formatVersion: z.literal([1, 2, MANIFEST_VERSION]),
  kind: z.literal(MANIFEST_KIND),
  doNotPublish: z.string().optional().describe('Why the folder is private, if it is.'),
  source: z.object({
    commit: hex40.nullable(),
    network: z.enum(NETWORK_NAMES),
    serverKey: hex64.nullable(),
    partial: z.boolean().describe("It was one proposal's folder, without the rest of its archive."),
  }),
  identityKey: hex64.nullable().describe('The key that signed the censorship records anew.'),
  includesCensoredText: z.boolean(),
  hasEvidence: z.boolean(),
  userIds: z.object({ lookedUp: count, derived: count, note: z.string() }),
  tokens: z
    .record(hex64, z.string().regex(/^[0-9a-f]{16}$/))
    .describe('Legacy token to v2 token, for each published record.'),
  withErrors: z.array(hex64).describe('Written despite their errors, under --allow-errors.'),
  leftOut: z.array(
    z.object({
      token: hex64,
      reason: z.enum(['errors', 'collision', 'unavailable', 'notSelected']),
      unpublished: z.literal(true).optional(),
    }),
  ),
  unpublished: z
    .object({
      count: count.describe('The records that the server never published, held here or not.'),
      branches: z.record(hex64, hex40).describe('The newest commit of each that is held here.'),
    })
    .optional(),
  cmsRecords: z.array(hex64).optional().describe('Those of `tokens` that are invoices or DCCs.'),
  anchorRanks: z
    .record(hex64, z.int().min(1).max(2))
    .optional()
    .describe('The anchors that were less proven than others, and date only what no other does.'),
  files: z.record(z.string(), hex64).describe('The SHA-256 of every other file, by path.'),
});

export type Manifest = z.output<typeof manifestShape>;

/** Whether any of these paths is a file of blocks or headers in the evidence. */
export function carriesBlocks(paths: Iterable<string>): boolean {
  return [...paths].some((path) => /^evidence\/(?:blocks\.txt|headers\/)/.test(path));
}

/** Whether a path of the folder lies in a record that the manifest does not list as published. */
export function isOfUnlistedRecord({ tokens }: Manifest, path: string): boolean {
  const record = /^[0-9a-f]{16}/.exec(path)?.[0];
  return record !== undefined && !Object.values(tokens).includes(record);
}
