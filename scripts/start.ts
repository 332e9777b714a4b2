/** `npm start`: builds an archive with history and evidence in example/, and migrates it to output/. */
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { writeAll } from '../test/builder/index.js';
import { exampleScenario } from '../test/builder/scenario/example.js';

const CLI = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url));

const { server, token, checkpoint } = exampleScenario();
const pins = `--network simnet --server-key example/identity.json --checkpoint ${checkpoint}`;
writeAll(server, 'example');

const migrate = `migrate example/archive ${pins} --evidence example/evidence --out output --overwrite`;
console.log(`$ politeia-archive ${migrate}`);
const { status } = spawnSync(process.execPath, [CLI, ...migrate.split(' ')], { stdio: 'inherit' });
process.exitCode = status ?? 1;

if (status === 0) {
  console.log(`
Run npm link, and then try:
  politeia-archive prove output ${token.slice(0, 7)} --file index.md --out example/proof.json
  politeia-archive report example/archive --network simnet
  politeia-archive check output ${pins}`);
}
