import type { RenewalSummary } from '../../commands/anchor/renewal-run.js';
import { countOf } from '../../findings/text.js';
import { verifyingCommand } from '../command.js';
import {
  AUDIT_OPTIONS,
  FLAG,
  libraryOptions,
  PATH,
  PROXY_OPTIONS,
  RESULT_OPTIONS,
  VALUE,
  WORK_OPTIONS,
} from '../options.js';

const OPTIONS = {
  dcrtime: { ...VALUE, demandOption: true, describe: 'The URL of the dcrtime server' },
  'dcrtime-cert': { ...PATH, describe: 'The certificate to trust for it, in PEM form' },
  ...PROXY_OPTIONS,
  bundles: { ...FLAG, describe: 'Write the timestamps of comments and votes too (large)' },
  token: { ...VALUE, array: true, describe: 'With --bundles: only for this proposal (repeatable)' },
  ...AUDIT_OPTIONS,
  ...WORK_OPTIONS,
  ...RESULT_OPTIONS,
} as const;

export const anchorCommand = verifyingCommand(
  {
    name: 'anchor',
    positionals: ['migrated'],
    describe: 'Check a migrated folder, and timestamp it anew through dcrtime',
    examples: [
      {
        describe: 'Send the roots; run it again two hours later to collect the proofs',
        line: 'anchor output --dcrtime URL',
      },
    ],
    options: OPTIONS,
  },
  async ({ migrated, dcrtime, dcrtimeCert: certificate, bundles, identity, ...args }) => {
    const { renewMigration } = await import('../../commands/anchor/anchor.js');
    const { tokens: bundleTokens, ...shared } = libraryOptions(args);
    const options = {
      ...shared,
      dcrtime,
      certificate,
      bundles,
      bundleTokens,
      identity,
      http: { proxy: args.proxy },
    };
    const { check, renewing } = await renewMigration(migrated, options);
    const refusal = 'Nothing was sent to dcrtime: the folder fails its check.';
    return renewing ? { results: check, lines: describe(renewing) } : { results: check, refusal };
  },
);

function describe({
  submitted,
  collected,
  pending,
  servers,
  bundlesWritten,
}: RenewalSummary): string[] {
  const done = `Sent ${countOf(submitted, 'root')}, collected ${countOf(collected, 'proof')} and wrote ${countOf(bundlesWritten, 'bundle')}.`;
  const proven = `The proofs are from ${servers.join(', ')}. They end at a transaction id and a root; look those up on that server's chain.`;
  const waiting = `${countOf(pending, 'tree is', 'trees are')} pending, which is normal. Run anchor again in two hours.`;
  return [done, ...(servers.length > 0 ? [proven] : []), ...(pending > 0 ? [waiting] : [])];
}
