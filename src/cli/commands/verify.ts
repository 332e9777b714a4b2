import type { CommandModule, InferredOptionTypes } from 'yargs';
import { ARCHIVE, ARCHIVE_OPTIONS, verifyOptionsOf } from '../options.js';

type Arguments = InferredOptionTypes<typeof ARCHIVE_OPTIONS> & { archive: string };

export const verifyCommand: CommandModule<object, Arguments> = {
  command: 'verify <archive>',
  describe: 'Check every signature, receipt and anchor',
  builder: (yargs) => yargs.positional('archive', ARCHIVE).options(ARCHIVE_OPTIONS),
  async handler(args) {
    const { conclude } = await import('../conclude.js');
    const { verifyArchive } = await import('../../archive/verification/session.js');
    await conclude(args, async () => ({
      results: await verifyArchive(args.archive, verifyOptionsOf(args)),
    }));
  },
};
