import { join } from 'node:path';
import type { CommandModule, InferredOptionTypes } from 'yargs';
import { countOf } from '../../findings/text.js';
import { ARCHIVE, ARCHIVE_OPTIONS, CONTENT_OPTIONS, VALUE, verifyOptionsOf } from '../options.js';

const OPTIONS = {
  out: { ...VALUE, default: 'report', describe: 'The folder to write' },
  ...CONTENT_OPTIONS,
  ...ARCHIVE_OPTIONS,
} as const;

type Arguments = InferredOptionTypes<typeof OPTIONS> & { archive: string };

export const reportCommand: CommandModule<object, Arguments> = {
  command: 'report <archive>',
  describe: 'Verify, and write a static site with charts',
  builder: (yargs) => yargs.positional('archive', ARCHIVE).options(OPTIONS),
  async handler(args) {
    const { conclude } = await import('../conclude.js');
    const { writeSite } = await import('../../commands/report/write-site.js');
    const { SITE } = await import('../../commands/report/site/site.js');
    await conclude(args, async () => {
      const { out, includeCensored, allowErrors } = args;
      const options = { ...verifyOptionsOf(args), out, includeCensored, allowErrors };
      const { report, tokens, leftOut } = await writeSite(args.archive, SITE, options);
      const wrote = `Wrote a site of ${countOf(tokens.length, 'proposal')}; open ${join(out, SITE.front)}`;
      return { results: report, lines: [wrote], leftOut };
    });
  },
};
