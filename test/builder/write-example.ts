import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeDataFolder } from './data-folder.js';
import { exampleScenario, stopExampleServer } from './scenario/example.js';
import { writeAll } from './write-all.js';

/** Writes, or replaces, the example: an archive, its evidence and pins, and its server's folder. */
export function writeExample(folder: string): { token: string } {
  const { server, token, checkpoint } = exampleScenario();
  const { evidence } = writeAll(server, folder);
  const pins = { network: 'simnet', 'server-key': 'identity.json' };
  const files = {
    'pins.json': asJson(pins),
    'all-pins.json': asJson({ ...pins, evidence: 'evidence', checkpoint }),
    'users.csv': usersTable(readFileSync(join(evidence, 'users.json'), 'utf8')),
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);

  stopExampleServer(server, token);
  const home = join(folder, 'politeiad');
  rmSync(home, { recursive: true, force: true });
  writeDataFolder(server, home);
  return { token };
}

function asJson(value: object): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}

/** The evidence's users, as a dump of politeiawww's database would give them. */
function usersTable(usersJson: string): string {
  const users = JSON.parse(usersJson) as Record<string, { id: string; username: string }>;
  const rows = Object.entries(users).map(([key, { id, username }]) => `${key},${id},${username}\n`);
  return ['public_key,user_id,username\n', ...rows].join('');
}
