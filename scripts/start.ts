/** `npm start`: builds a made-up server's archive in example/, and migrates it to output/. */
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { writeExample } from '../test/builder/write-example.js';

const CLI = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url));

const { token, checkpoint } = writeExample('example');
const pins = '--config example/pins.json';
const chain = `--evidence example/evidence --checkpoint ${checkpoint}`;

const migrate = `migrate example/archive ${pins} ${chain} --out output --overwrite`;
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
