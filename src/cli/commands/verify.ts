import { verifyingCommand } from '../command.js';
import { ARCHIVE_OPTIONS, libraryOptions } from '../options.js';

export const verifyCommand = verifyingCommand(
  {
    name: 'verify',
    positionals: ['archive'],
    describe: 'Check every signature, receipt and anchor',
    examples: [
      { describe: 'Check a clone of the mainnet archive', line: 'verify mainnet' },
      {
        describe: 'Check one proposal, with the pins that a file holds',
        line: 'verify mainnet --token 3575a65 --config pins.json',
      },
    ],
    options: ARCHIVE_OPTIONS,
  },
  async (args) => {
    const { verifyArchive } = await import('../../commands/verify/verify.js');
    return { results: await verifyArchive(args.archive, libraryOptions(args)) };
  },
);
