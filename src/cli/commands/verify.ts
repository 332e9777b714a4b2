import { verifyingCommand } from '../command.js';
import { ARCHIVE_OPTIONS, libraryOptions } from '../options.js';

export const verifyCommand = verifyingCommand(
  {
    name: 'verify',
    positionals: ['archive'],
    describe: 'Check every signature, receipt and anchor',
    options: ARCHIVE_OPTIONS,
  },
  async (args) => {
    const { verifyArchive } = await import('../../commands/verify/verify.js');
    return { results: await verifyArchive(args.archive, libraryOptions(args)) };
  },
);
