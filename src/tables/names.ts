/** The names of formats and tables. They are apart from `tables.ts`, so that `--help` need not load zod. */

export const EXPORT_VERSION = 1;
export const INDEX_KIND = 'politeia-archive export';
export const DOCUMENT_KIND = 'politeia-archive proposal';

export const TABLE_FORMATS = ['jsonl', 'csv', 'parquet'] as const;
export const EXPORT_FORMATS = ['json', ...TABLE_FORMATS] as const;

export const DEFAULT_TABLES = [
  'proposals',
  'versions',
  'status_changes',
  'authorizations',
  'comments',
  'likes',
  'votes',
  'vote_timeline',
  'participants',
  'anchors',
] as const;

/** These tables are large, and so written only when they are named. */
export const OPTIONAL_TABLES = ['eligible_tickets', 'tickets'] as const;
export const TABLE_NAMES = [...DEFAULT_TABLES, ...OPTIONAL_TABLES] as const;

/** Keys that early exports of this format version lack, and that the JSON Schemas therefore do not require. */
export const LATER_KEYS = [
  'basis',
  'unpublished',
  'formats',
  'vote_ended',
  'vote_ended_at',
  'vote_ended_at_estimated',
  'vote_opened_at',
  'snapshot_check',
  'standing_likes',
  'standing_dislikes',
  'live_lines',
  'live_votes',
  'block_height',
  'block_hash',
  'block_time',
  'block_check',
];

export type TableFormat = (typeof TABLE_FORMATS)[number];
export type ExportFormat = (typeof EXPORT_FORMATS)[number];
export type TableName = (typeof TABLE_NAMES)[number];
