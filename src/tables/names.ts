/** Apart from the definitions, so that the command's help loads nothing else. */

export const EXPORT_VERSION = 1;
export const INDEX_KIND = 'politeia-archive export';
export const DOCUMENT_KIND = 'politeia-archive proposal';

export const TABLE_FORMATS = ['jsonl', 'csv', 'parquet'] as const;
export const EXPORT_FORMATS = ['json', ...TABLE_FORMATS] as const;

export const TABLE_NAMES = [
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

export type TableFormat = (typeof TABLE_FORMATS)[number];
export type ExportFormat = (typeof EXPORT_FORMATS)[number];
export type TableName = (typeof TABLE_NAMES)[number];
