/** `manifest.json`: written last, so a folder that has one is complete. `check` trusts none of it. */
import * as z from 'zod';
import { NETWORK_NAMES } from '../../decred/networks.js';
import { hex40, hex64 } from '../../io/shape.js';

/** The newest. Version 2 carries blocks in its evidence, and a folder without any is still version 1. */
export const MANIFEST_VERSION = 2;
export const MANIFEST_KIND = 'politeia-archive migration';

const count = z.int().min(0);

export const manifestShape = z.object({
  formatVersion: z.literal([1, MANIFEST_VERSION]),
  kind: z.literal(MANIFEST_KIND),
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
  tokens: z.record(hex64, z.string().regex(/^[0-9a-f]{16}$/)).describe('Legacy token to v2 token.'),
  withErrors: z.array(hex64).describe('Written despite their errors, under --allow-errors.'),
  leftOut: z.array(
    z.object({
      token: hex64,
      reason: z.enum(['errors', 'collision', 'unavailable', 'notSelected']),
    }),
  ),
  files: z.record(z.string(), hex64).describe('The SHA-256 of every other file, by path.'),
});

export type Manifest = z.output<typeof manifestShape>;
