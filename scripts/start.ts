/** `npm start`: builds a made-up server's archive in example/, and migrates it to output/. */
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { writeExample } from '../test/builder/write-example.js';

const CLI = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url));

const { token } = writeExample('example');
const pins = '--config example/all-pins.json';

const migrate = `migrate example/archive ${pins} --out output --overwrite`;
console.log(`$ politeia-archive ${migrate}`);
const { status } = spawnSync(process.execPath, [CLI, ...migrate.split(' ')], { stdio: 'inherit' });
process.exitCode = status ?? 1;

if (status === 0) {
  console.log(`
Run npm link, and then try:
  politeia-archive show example/archive ${token.slice(0, 7)} ${pins}
  politeia-archive report example/archive ${pins}
  politeia-archive check output ${pins}`);
}
