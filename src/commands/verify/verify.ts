/** `verify`: checks everything, and writes nothing. */
import type { VerifyOptions } from '../../archive/verification/options.js';
import { reportOfView } from '../../archive/verification/visibility.js';
import type { Report } from '../../findings/report.js';
import { withInput } from '../../migrated/input.js';

/** Takes any copy of an archive, or a migrated folder. */
export function verifyArchive(path: string, options: VerifyOptions = {}): Promise<Report> {
  return withInput(path, options, async (session) => reportOfView(await session.verify()));
}
