import type { CommandModule, InferredOptionTypes } from 'yargs';
import { RESULT_OPTIONS, TRUST_OPTIONS, VALUE, verifyOptionsOf, WORK_OPTIONS } from '../options.js';

const OPTIONS = {
  ...TRUST_OPTIONS,
  identity: { ...VALUE, describe: 'The key given to migrate --identity, in hex or as a file' },
  ...WORK_OPTIONS,
  ...RESULT_OPTIONS,
} as const;

type Arguments = InferredOptionTypes<typeof OPTIONS> & { path: string };

export const checkCommand: CommandModule<object, Arguments> = {
  command: 'check <path>',
  describe: 'Verify a migrated folder or a proof, with no archive at hand',
  builder: (yargs) =>
    yargs
      .positional('path', { type: 'string', demandOption: true, describe: 'The folder or file' })
      .options(OPTIONS),
  async handler(args) {
    const { conclude } = await import('../conclude.js');
    const { checkPath } = await import('../../pipeline/check/check.js');
    await conclude(args, async () => ({
      results: await checkPath(args.path, { ...verifyOptionsOf(args), identity: args.identity }),
    }));
  },
};
