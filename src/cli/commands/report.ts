import { join } from 'node:path';
import { FRONT_PAGE } from '../../commands/report/site/paths.js';
import { countOf } from '../../findings/text.js';
import { verifyingCommand } from '../command.js';
import { CONTENT_OPTIONS, FLAG, libraryOptions, outFolder, PUBLIC_OPTIONS } from '../options.js';
import { USERS_OPTIONS } from '../options.js';

export const reportCommand = verifyingCommand(
  {
    name: 'report',
    positionals: ['archive'],
    describe: 'Verify, and write a static site with charts',
    examples: [
      { describe: 'Write the site, then open site/index.html', line: 'report mainnet --out site' },
    ],
    options: {
      out: outFolder('report'),
      tickets: {
        ...FLAG,
        default: true,
        describe: "Let visitors look up a ticket's votes; --no-tickets leaves that out",
      },
      ...USERS_OPTIONS,
      ...CONTENT_OPTIONS,
      ...PUBLIC_OPTIONS,
    },
  },
  async ({ archive, out, tickets, users, ...args }) => {
    const { writeSite } = await import('../../commands/report/write-site.js');
    const options = { ...libraryOptions(args), out, tickets, users };
    const { report, tokens, leftOut, notes } = await writeSite(archive, options);
    const wrote = `Wrote a site of ${countOf(tokens.length, 'proposal')}; open ${join(out, FRONT_PAGE)}`;
    return { results: report, lines: [wrote, ...notes], leftOut };
  },
);
