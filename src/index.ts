/** The library. What is exported here is promised to keep working, so it is little. */
export type { NetworkName } from './decred/networks.js';
export type { Finding, FindingCode, Severity } from './findings/catalogue.js';
export type { CheckCounts, CheckName, Verdict } from './findings/checks.js';
export { RunError } from './findings/errors.js';
export type { Report } from './findings/report.js';
export { checkPath } from './commands/check/check.js';
export type { CheckResult } from './verdict/verdict.js';
export { migrateArchive, type MigrateOptions, type Migration } from './commands/migrate/migrate.js';
export type { CheckOptions, Progress, VerifyOptions } from './archive/verification/options.js';
export { verifyArchive } from './commands/verify/verify.js';
export { exportArchive, type Export } from './commands/export/export.js';
export { openArchive, type Archive } from './commands/export/open-archive.js';
export type { ExportOptions } from './commands/export/options.js';
export type { LeftOut, ReadOptions } from './archive/verification/selection.js';
export type { CommentNode, ExportIndex, Proposal, ProposalDocument } from './tables/documents.js';
export type { ExportFormat, TableName } from './tables/names.js';
export type { Row } from './tables/tables.js';
