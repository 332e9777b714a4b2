/** What the commands that read take: any copy of an archive, or a migrated folder. */

export async function openInput(path: string, options: VerifyOptions): Promise<Session> {
  if (!isMigratedFolder(path)) return openSession(path, options);
  return (await import('./audited-session.js')).openAuditedSession(path, options);
}

export async function withInput<T>(
  path: string,
  options: VerifyOptions,
  use: (session: Session) => Promise<T>,
): Promise<T> {
  const session = await openInput(path, options);
  return use(session).finally(() => session.close());
}
