/** A migrated folder's `report.json`: the result of the run that wrote it. */

import { isDeepStrictEqual } from 'node:util';
import { FormatError } from '../../findings/errors.js';
import { reportShape } from '../../findings/report-shape.js';
import { prettyJson, type Report, type StoredReport } from '../../findings/report.js';
import { decodeUtf8, parseJson } from '../../io/json.js';
import { fixedFile, type OutputFile } from '../../io/output-file.js';
import { decode } from '../../io/shape.js';
import { REPORT } from './names.js';

/** No version of the folder has a place for a finding's values, or for `since`. */
export function reportFile(report: Report): OutputFile {
  const findings = report.findings.map((finding) => ({ ...finding, values: undefined }));
  return fixedFile(REPORT, prettyJson({ ...report, since: undefined, findings }));
}

export function parseReport(bytes: Uint8Array): StoredReport {
  const json = parseJson(decodeUtf8(bytes));
  const report = decode(reportShape, json);
  // Decoding drops the keys that it does not know, and another reader would believe them.
  if (!sameJson(json, report)) throw new FormatError('it has a key that no report has');
  return report;
}

/** Equal as JSON, whatever the order of keys, and whether a key is undefined or absent. */
export function sameJson(a: unknown, b: unknown): boolean {
  return isDeepStrictEqual(JSON.parse(prettyJson(a)), JSON.parse(prettyJson(b)));
}
