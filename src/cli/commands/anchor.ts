import type { CommandModule, InferredOptionTypes } from 'yargs';
import { countOf } from '../../findings/text.js';
import type { Renewing } from '../../commands/anchor/renewal-run.js';
import {
  FLAG,
  MIGRATED,
  RESULT_OPTIONS,
  TRUST_OPTIONS,
  VALUE,
  verifyOptionsOf,
  WORK_OPTIONS,
} from '../options.js';

const OPTIONS = {
  dcrtime: { ...VALUE, demandOption: true, describe: 'The URL of the dcrtime server' },
  'dcrtime-cert': { ...VALUE, describe: 'The certificate to trust for it, in PEM form' },
  bundles: { ...FLAG, describe: 'Write the timestamps of comments and votes too (large)' },
  token: { ...VALUE, array: true, describe: 'With --bundles: only for this proposal (repeatable)' },
  ...TRUST_OPTIONS,
  identity: { ...VALUE, describe: 'The key given to migrate --identity, in hex or as a file' },
  ...WORK_OPTIONS,
  ...RESULT_OPTIONS,
} as const;

type Arguments = InferredOptionTypes<typeof OPTIONS> & { migrated: string };

export const anchorCommand: CommandModule<object, Arguments> = {
  command: 'anchor <migrated>',
  describe: 'Check a migrated folder, and timestamp it anew through dcrtime',
  builder: (yargs) => yargs.positional('migrated', MIGRATED).options(OPTIONS),
  async handler(args) {
    const { conclude } = await import('../conclude.js');
    const { anchorMigration } = await import('../../commands/anchor/anchor.js');
    await conclude(args, async () => {
      const { tokens: bundleTokens, ...shared } = verifyOptionsOf(args);
      const { dcrtime, dcrtimeCert: certificate, bundles, identity } = args;
      const options = { ...shared, dcrtime, certificate, bundles, bundleTokens, identity };
      const { check, renewing } = await anchorMigration(args.migrated, options);
      const lines = renewing
        ? describe(renewing)
        : ['Nothing was sent to dcrtime: the folder fails its check.'];
      return { results: check, lines };
    });
  },
};

function describe({ submitted, collected, pending, servers, bundlesWritten }: Renewing): string[] {
  const done = `Sent ${countOf(submitted, 'root')}, collected ${countOf(collected, 'proof')} and wrote ${countOf(bundlesWritten, 'bundle')}.`;
  const proven = `The proofs are from ${servers.join(', ')}. They end at a transaction id and a root; look those up on that server's chain.`;
  const waiting = `${countOf(pending, 'tree is', 'trees are')} pending, which is normal. Run anchor again in two hours.`;
  return [done, ...(servers.length > 0 ? [proven] : []), ...(pending > 0 ? [waiting] : [])];
}
