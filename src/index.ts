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
