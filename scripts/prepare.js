/** npm's `prepare`: builds the package, and first installs the build's tools where npm has not. */
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import process from 'node:process';

const { env } = process;

function npm(...args) {
  // The settings of a global install would send this one's packages to the global folder too.
  const inherited = Object.entries(env).filter(
    ([name]) => !/^npm_config_(global|location|prefix|omit|dry_run)$/i.test(name),
  );
  const options = { env: Object.fromEntries(inherited), stdio: ['ignore', 2, 2] };
  const { status } = spawnSync(process.execPath, [env.npm_execpath, ...args], options);
  if (status !== 0) process.exit(status ?? 1);
}

// npm 10 and 11 would link the command to their temporary clone, delete that, and report success.
const isTemporaryClone = env._PACOTE_NO_PREPARE_ !== undefined;
const isGlobal = env.npm_config_global === 'true' || env.npm_config_location === 'global';
if (isTemporaryClone && isGlobal && env.npm_config_install_links !== 'true') {
  process.stderr.write(
    'politeia-archive: this npm installs from git globally only with --install-links; add that flag\n',
  );
  process.exit(1);
}

if (!existsSync('node_modules/typescript')) {
  npm('ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund');
}
npm('run', 'build');
