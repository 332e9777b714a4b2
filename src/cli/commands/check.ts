import { verifyingCommand } from '../command.js';
import {
  AUDIT_OPTIONS,
  libraryOptions,
  PIN,
  RESULT_OPTIONS,
  UNPUBLISHED_OPTIONS,
  WORK_OPTIONS,
} from '../options.js';

const OPTIONS = {
  ...AUDIT_OPTIONS,
  file: {
    ...PIN,
    path: true,
    array: true,
    describe: 'A file of a bare censorship record (repeatable)',
  },
  'vsp-key': { ...PIN, describe: "The VSP's public key, in base64 or hex" },
  address: { ...PIN, describe: 'The address that must have signed a message or vspd request' },
  ...UNPUBLISHED_OPTIONS,
  ...WORK_OPTIONS,
  ...RESULT_OPTIONS,
} as const;

export const checkCommand = verifyingCommand(
  {
    name: 'check',
    positionals: ['path'],
    describe: 'Verify a migrated folder, a proof, a bundle or a receipt',
    examples: [
      { describe: 'Verify a migration again, without the archive', line: 'check output' },
      { describe: 'Verify a proof that somebody gave you', line: 'check proof.json' },
    ],
    options: OPTIONS,
  },
  async ({ path, identity, file: files, vspKey, address, ...args }) => {
    const { checkPath } = await import('../../commands/check/check.js');
    const options = { ...libraryOptions(args), identity, files, vspKey, address };
    return { results: await checkPath(path, options) };
  },
);
