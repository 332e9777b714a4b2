/** `verify`: checks everything, and writes nothing. */

/** Takes any copy of an archive, or a migrated folder. */
export function verifyArchive(path: string, options: VerifyOptions = {}): Promise<Report> {
  return withInput(path, options, async (session) => (await session.verify()).report);
}
