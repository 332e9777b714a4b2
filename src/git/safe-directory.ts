/** git refuses another user's repository, unless the user's own `safe.directory` setting names it. */
import { realpathSync } from 'node:fs';
import { resolve, sep } from 'node:path';

/** What git needs to start, and to find the user's settings. */
const KEPT_VARIABLES =
  /^(?:PATH|PATHEXT|HOME|HOMEDRIVE|HOMEPATH|USERPROFILE|SYSTEMROOT|XDG_CONFIG_HOME|SUDO_UID|GIT_CONFIG_NOSYSTEM)$/i;

/**
 * The part of the environment that git is given, with `config` for its `-c`. Hooks and CI jobs also
 * set variables such as GIT_DIR, which would point git somewhere else.
 */
export function userSettings(): { env: Record<string, string | undefined>; config: string[] } {
  const all = process.env;
  const env = Object.fromEntries(Object.entries(all).filter(([name]) => KEPT_VARIABLES.test(name)));
  for (const name of ['GIT_CONFIG_GLOBAL', 'GIT_CONFIG_SYSTEM']) {
    // git would look for a relative path inside the archive, which could then trust itself.
    if (all[name] !== undefined) env[name] = all[name] && resolve(all[name]);
  }
  const config: string[] = [];
  for (let i = 0; i < Number(all.GIT_CONFIG_COUNT) && all[`GIT_CONFIG_KEY_${i}`]; i++) {
    if (all[`GIT_CONFIG_KEY_${i}`]?.toLowerCase() === 'safe.directory')
      config.push(`safe.directory=${all[`GIT_CONFIG_VALUE_${i}`] ?? ''}`);
  }
  return { env, config };
}

/** git matches only a repository's full path, with no link in it and with forward slashes. */
export function commandToTrust(folder: string): string {
  const path = realpathSync(folder).replaceAll(sep, '/');
  return `git config --global --add safe.directory '${path.replaceAll("'", "'\\''")}'`;
}
