import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeDataFolder } from './data-folder.js';
import { exampleScenario, stopExampleServer } from './scenario/example.js';
import { writeAll } from './write-all.js';

/** Writes, or replaces, the example: an archive, its evidence and pins, and its server's folder. */
export function writeExample(folder: string): { token: string; checkpoint: string } {
  const { server, token, checkpoint } = exampleScenario();
  writeAll(server, folder);
  const pins = { network: 'simnet', 'server-key': 'identity.json' };
  writeFileSync(join(folder, 'pins.json'), `${JSON.stringify(pins, null, 2)}\n`);

  stopExampleServer(server, token);
  const home = join(folder, 'politeiad');
  rmSync(home, { recursive: true, force: true });
  writeDataFolder(server, home);
  return { token, checkpoint };
}
