/** The library. What is exported here is promised to keep working, so it is little. */
export type { NetworkName } from './decred/networks.js';
export type { Finding, FindingCode, Severity } from './findings/catalogue.js';
export type { CheckCounts, CheckName, Verdict } from './findings/checks.js';
export { RunError } from './findings/errors.js';
export type { Report } from './findings/report.js';
export { checkPath } from './pipeline/check/check.js';
export type { CheckOptions, CheckResult } from './pipeline/check/result.js';
export {
  migrateArchive,
  type MigrateOptions,
  type Migration,
} from './pipeline/migration/migrate.js';
export type { Progress, VerifyOptions } from './pipeline/verification/options.js';
export { verifyArchive } from './pipeline/verification/session.js';
export { exportArchive, type Export } from './pipeline/export/export.js';
export { openArchive, type Archive } from './pipeline/export/open-archive.js';
export type { ExportOptions, ReadOptions } from './pipeline/export/options.js';
export type { LeftOut } from './pipeline/verification/selection.js';
export type { CommentNode, ExportIndex, Proposal, ProposalDocument } from './tables/documents.js';
export type { ExportFormat, TableName } from './tables/names.js';
export type { Row } from './tables/tables.js';
