/** The shape of a report, for its type, its JSON Schema and reading a stored one. */
import * as z from 'zod';
import { CHECKS, SKIPPABLE, type ArchiveCheck } from './checks.js';
import { REASONS } from './words/reasons.js';

const count = z.int().min(0);
const token = z.string().regex(/^[0-9a-f]{64}$/);
const covered = z.object({ anchored: count, unanchored: count });

const checkCounts = z.object({
  verified: count,
  failed: count,
  unverifiable: count,
  reasons: z.partialRecord(z.enum(REASONS), count).optional(),
  corroborated: count.optional(),
});
/** These checks were added after format 1, so a stored report may lack them. */
const LATER_CHECKS = { snapshot: true, anchorBlock: true } as const;
const everyCheck = Object.fromEntries(CHECKS.map((name) => [name, checkCounts]));

export const basisShape = z.object({
  evidence: z
    .enum(['none', 'given', 'carried'])
    .describe("Whose transactions were trusted: the user's, or those in the migrated folder."),
  skipped: z.array(z.enum(SKIPPABLE)).describe('The checks that --skip left out.'),
});

export const reportShape = z.object({
  formatVersion: z.literal(1),
  ok: z.boolean(),
  source: z.object({
    commit: z.string().nullable(),
    network: z.string(),
    serverKey: z.string().nullable(),
    history: z.enum(['complete', 'partial', 'none']),
  }),
  basis: basisShape.optional(),
  since: z
    .object({
      commit: z.string(),
      commits: count,
      proposals: count,
      versions: count,
      comments: count,
      votes: count,
    })
    .optional()
    .describe('What came after the commit of --expect-ancestor.'),
  counts: z.object({
    proposals: count,
    versions: count,
    comments: count,
    likes: count,
    censors: count,
    ballotLines: count,
    votes: count,
    /** Journal lines that are in no commit. Absent if there are none. */
    liveLines: count.optional(),
    /** Records that the server never published, shown or not. Absent if there are none. */
    unpublished: count.optional(),
  }),
  checks: z
    .object(everyCheck as Record<ArchiveCheck, typeof checkCounts>)
    .partial(LATER_CHECKS)
    .extend({ cmsStream: checkCounts.optional() }),
  coverage: z.object({ files: covered, commentLines: covered, ballotLines: covered }),
  findings: z.array(
    z.object({
      code: z.string(),
      severity: z.enum(['error', 'warning', 'note']),
      token: token.optional(),
      path: z.string().optional(),
      line: count.optional(),
      message: z.string(),
      count: count.optional(),
      values: z.record(z.string(), z.unknown().describe('A text or a number.')).optional(),
      foundAtMigration: z.literal(true).optional(),
    }),
  ),
  proposals: z.array(
    z.object({
      token,
      name: z.string(),
      status: z.enum(['unreviewed', 'public', 'censored', 'archived']),
      versions: count,
      hasErrors: z.boolean(),
      vote: z
        .object({
          eligible: count,
          tally: z.record(z.string(), count),
          outcome: z.enum(['approved', 'rejected', 'tied', 'undetermined']),
        })
        .nullable(),
    }),
  ),
});
