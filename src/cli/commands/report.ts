import { join } from 'node:path';
import { countOf } from '../../findings/text.js';
import { verifyingCommand } from '../command.js';
import { CONTENT_OPTIONS, libraryOptions, outFolder } from '../options.js';

export const reportCommand = verifyingCommand(
  {
    name: 'report',
    positionals: ['archive'],
    describe: 'Verify, and write a static site with charts',
    options: { out: outFolder('report'), ...CONTENT_OPTIONS },
  },
  async ({ archive, out, ...args }) => {
    const { FRONT_PAGE, writeSite } = await import('../../commands/report/write-site.js');
    const { report, tokens, leftOut } = await writeSite(archive, { ...libraryOptions(args), out });
    const wrote = `Wrote a site of ${countOf(tokens.length, 'proposal')}; open ${join(out, FRONT_PAGE)}`;
    return { results: report, lines: [wrote], leftOut };
  },
);
