import { verifyingCommand } from '../command.js';
import {
  AUDIT_OPTIONS,
  libraryOptions,
  RESULT_OPTIONS,
  UNPUBLISHED_OPTIONS,
  VALUE,
  WORK_OPTIONS,
} from '../options.js';

const OPTIONS = {
  ...AUDIT_OPTIONS,
  file: { ...VALUE, array: true, describe: 'A file of a bare censorship record (repeatable)' },
  'vsp-key': { ...VALUE, describe: "The VSP's public key, in base64 or hex" },
  address: { ...VALUE, describe: 'The address that must have signed a message or vspd request' },
  ...UNPUBLISHED_OPTIONS,
  ...WORK_OPTIONS,
  ...RESULT_OPTIONS,
} as const;

export const checkCommand = verifyingCommand(
  {
    name: 'check',
    positionals: ['path'],
    describe: 'Verify a migrated folder, a proof, a bundle or a receipt',
    options: OPTIONS,
  },
  async ({ path, identity, file: files, vspKey, address, ...args }) => {
    const { checkPath } = await import('../../commands/check/check.js');
    const options = { ...libraryOptions(args), identity, files, vspKey, address };
    return { results: await checkPath(path, options) };
  },
);
