/** The JSON documents of an export. They are made of the tables' rows, under the same names. */
import * as z from 'zod';
import { basisShape, reportShape } from '../findings/report-shape.js';
import { anchorRow } from './columns/archive.js';
import { authorizationRow, commentRow, likeRow, statusChangeRow } from './columns/events.js';
import {
  liveColumns,
  proposalRow,
  recordColumns,
  standingColumns,
  versionRow,
  voteColumns,
} from './columns/proposals.js';
import { count, flag, hash, text, time, token, user } from './columns/types.js';
import { voteRow, voteStepRow } from './columns/votes.js';
import { DOCUMENT_KIND, EXPORT_FORMATS, EXPORT_VERSION, INDEX_KIND, TABLE_NAMES } from './names.js';
import type { Row } from './tables.js';

export interface CommentNode extends z.output<typeof commentRow> {
  replies: CommentNode[];
}

const commentNode: z.ZodType<CommentNode> = z.object({
  ...commentRow.shape,
  replies: z.array(z.lazy(() => commentNode)),
});

const event = z.object({
  time: time.nullable(),
  type: z.enum([
    'version',
    'status_change',
    'authorization',
    'vote_start',
    'votes',
    'comment',
    'like',
    'censor',
  ]),
  id: count.describe("The row's `version`, `sequence`, `step` or `comment_id`."),
  user_id: user.user_id.nullable(),
  summary: text.describe(
    'A few words that describe the event. They quote nothing from the archive.',
  ),
});

export const documentShape = z.object({
  formatVersion: z.literal(EXPORT_VERSION),
  kind: z.literal(DOCUMENT_KIND),
  source: reportShape.shape.source,
  ...recordColumns,
  ...standingColumns,
  ...liveColumns,
  versions: z.array(
    versionRow.extend({ files: z.array(z.object({ name: text, bytes: count, sha256: hash })) }),
  ),
  status_changes: z.array(statusChangeRow),
  authorizations: z.array(authorizationRow),
  comments: z.array(commentNode),
  likes: z.array(likeRow),
  vote: z
    .object({
      ...voteColumns,
      options: z.array(z.object({ id: text, description: text, vote_bit: text, votes: count })),
      timeline: z.array(voteStepRow),
    })
    .nullable(),
  anchors: z.array(anchorRow).describe('Those that the rows above name.'),
  timeline: z.array(event),
  votes: z.array(voteRow),
});

export const indexShape = z.object({
  formatVersion: z.literal(EXPORT_VERSION),
  kind: z.literal(INDEX_KIND),
  format: z.enum(EXPORT_FORMATS).describe('The first of `formats`.'),
  formats: z.array(z.enum(EXPORT_FORMATS)),
  ok: flag.describe('Verification found no error. `report.json` has the details.'),
  source: reportShape.shape.source,
  basis: basisShape,
  unpublished: count.describe('The records that the server never published, exported or not.'),
  do_not_publish: text.optional().describe('Why the export is private, if it is.'),
  includes_censored_text: flag,
  has_listed_users: flag.optional().describe('Ids and names are, in part, the word of `--users`.'),
  with_errors: z.array(token).describe('Written despite their errors, under --allow-errors.'),
  left_out: z.array(z.object({ token, reason: z.enum(['errors', 'collision', 'unavailable']) })),
  tables: z
    .array(z.object({ name: z.enum(TABLE_NAMES), path: text, rows: count }))
    .optional()
    .describe('A file for each table in each format but json.'),
  proposals: z
    .array(proposalRow.extend({ path: text }))
    .optional()
    .describe('In the json format.'),
});

/** A file `proposals/<token>.json` of a JSON export. */
export type ProposalDocument = z.output<typeof documentShape>;
/** An export's `index.json`. */
export type ExportIndex = z.output<typeof indexShape>;
export type TimelineEvent = z.output<typeof event>;

/** A proposal's document, except that its many votes are made one at a time. */
export interface Proposal extends Omit<ProposalDocument, 'votes'> {
  /** `JSON.stringify` writes them as the export does, as the array `votes`. */
  votes(): Iterable<z.output<typeof voteRow>>;
  /** Comments and replies alike, in the order in which they were posted. `comments` is their tree. */
  allComments(): z.output<typeof commentRow>[];
}

/** Why a comment that is not censored has no text, if that is so. */
export function whyWithheld({ censored, text }: Row<'comments'>): string | undefined {
  const why =
    'The text is withheld, because errors in the journal could hide that it was censored.';
  return !censored && text === null ? why : undefined;
}
