import type { CommandModule, InferredOptionTypes } from 'yargs';
import { RESULT_OPTIONS, TRUST_OPTIONS, VALUE, verifyOptionsOf, WORK_OPTIONS } from '../options.js';

const OPTIONS = {
  ...TRUST_OPTIONS,
  identity: { ...VALUE, describe: 'The key given to migrate --identity, in hex or as a file' },
  file: { ...VALUE, array: true, describe: 'A file of a bare censorship record (repeatable)' },
  'vsp-key': { ...VALUE, describe: "The VSP's public key, in base64 or hex" },
  address: { ...VALUE, describe: 'The address that must have signed a message or vspd request' },
  ...WORK_OPTIONS,
  ...RESULT_OPTIONS,
} as const;

type Arguments = InferredOptionTypes<typeof OPTIONS> & { path: string };

export const checkCommand: CommandModule<object, Arguments> = {
  command: 'check <path>',
  describe: 'Verify a migrated folder, a proof, a bundle or a receipt',
  builder: (yargs) =>
    yargs
      .positional('path', { type: 'string', demandOption: true, describe: 'The folder or file' })
      .options(OPTIONS),
  async handler(args) {
    const { conclude } = await import('../conclude.js');
    const { checkPath } = await import('../../commands/check/check.js');
    const { identity, file: files, 'vsp-key': vspKey, address } = args;
    await conclude(args, async () => ({
      results: await checkPath(args.path, {
        ...verifyOptionsOf(args),
        identity,
        files,
        vspKey,
        address,
      }),
    }));
  },
};
