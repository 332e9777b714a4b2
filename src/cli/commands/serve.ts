import type { Catalog } from '../../commands/serve/catalog.js';
import { RunError } from '../../findings/errors.js';
import { totalOf } from '../../findings/finding.js';
import { statement, statementLine, type Statement } from '../../findings/statement.js';
import { countOf, formatCount } from '../../findings/text.js';
import type { CheckResult } from '../../verdict/verdict.js';
import { command, type Arguments, type Configured } from '../command.js';
import { EXIT } from '../exit.js';
import { keepHeapSmall } from '../heap.js';
import {
  AUDIT_OPTIONS,
  FLAG,
  libraryOptions,
  PATH,
  RESULT_OPTIONS,
  VALUE,
  WORK_OPTIONS,
} from '../options.js';
import { paint, printDiagnostic, printResults } from '../terminal.js';

const CHECK_OPTIONS = {
  ...AUDIT_OPTIONS,
  // --network has no default here, so that it can be refused when it is given without --check.
  network: { ...AUDIT_OPTIONS.network, default: undefined, defaultDescription: 'mainnet' },
  'expect-commit': RESULT_OPTIONS['expect-commit'],
  'expect-ancestor': RESULT_OPTIONS['expect-ancestor'],
  require: RESULT_OPTIONS.require,
  strict: RESULT_OPTIONS.strict,
  ...WORK_OPTIONS,
} as const;

const OWN_OPTIONS = {
  listen: { ...VALUE, default: '127.0.0.1:49374', describe: 'HOST:PORT, or a port on loopback' },
  cert: { ...PATH, describe: 'A certificate in PEM form, for TLS' },
  key: { ...PATH, describe: "The certificate's private key" },
  identity: {
    ...PATH,
    describe: "politeiad's identity.json, to sign with",
    defaultDescription: 'a temporary key',
  },
  'original-timestamps': {
    ...FLAG,
    describe: "Give records the archive's timestamps, not anchor's",
  },
  'for-politeiawww': {
    ...FLAG,
    describe: 'Adapt the records for a real politeiawww that forwards its requests here',
  },
  check: { ...FLAG, describe: 'Run check first, with the options below; serve only if it passes' },
} as const;

/** Both sets have an --identity. serve's own, the key to sign with, replaces check's pin. */
const OPTIONS = { ...CHECK_OPTIONS, ...OWN_OPTIONS };

type ServeArguments = Arguments<'migrated', typeof OPTIONS>;

/** Prints the results as `check` does, and sets the exit code. Gives them if the folder passes. */
async function check(args: ServeArguments): Promise<CheckResult | undefined> {
  const { conclude } = await import('../conclude.js');
  const { auditMigration } = await import('../../migrated/audit/audit.js');
  const { migrated: path, strict, quiet } = args;
  keepHeapSmall();
  const results = await auditMigration(path, libraryOptions(args));
  const settings = {
    path,
    strict,
    quiet,
    'expect-commit': args['expect-commit'] ?? args['expect-ancestor'],
  };
  await conclude(settings, () => Promise.resolve({ results }));
  return process.exitCode === EXIT.ok ? results : undefined;
}

async function openCatalog(
  args: ServeArguments,
  configured: Configured,
): Promise<Catalog | undefined> {
  const { checkedCatalog, uncheckedCatalog } = await import('../../commands/serve/open-catalog.js');
  if (args.check) return checkedCatalog(args.migrated, () => check(args));
  // Without --check nothing would enforce a pin, so accepting one would mislead.
  for (const [name, option] of Object.entries(CHECK_OPTIONS)) {
    if (name in OWN_OPTIONS || args[name] === undefined) continue;
    if (!configured.has(name)) throw new RunError('usage', `--${name} goes with --check`);
    if ('pin' in option && args[name] !== false) {
      throw new RunError('usage', `the config's pin "${name}" goes with --check`);
    }
  }
  return uncheckedCatalog(args.migrated);
}

function describeTrust({ store, surveyed }: Catalog, wasChecked: boolean | undefined): Statement[] {
  const listed = Object.keys(store.manifest.files).length;
  const compared = `${formatCount(surveyed)} of ${countOf(listed, 'file')} compared now`;
  return wasChecked
    ? [statement('Manifest', 'checked; each file is compared with it as it is read')]
    : [
        statement(
          '',
          'serve checks no signature, and signs what the folder holds: run check on it first, or pass --check.',
        ),
        statement('Manifest', `${compared}; each is compared as it is read`),
      ];
}

export const serveCommand = command(
  {
    name: 'serve',
    positionals: ['migrated'],
    describe: "Answer Politeia's read API from a migrated folder",
    examples: [
      {
        describe: "Check a migration, then serve it on this machine's port 8080",
        line: 'serve output --check --listen 8080',
      },
    ],
    options: OPTIONS,
  },
  async (args, configured) => {
    const { listen, cert, key, identity, originalTimestamps, forPoliteiawww } = args;
    const { describeFault } = await import('../../migrated/read/open-folder.js');
    const { prepareServer } = await import('../../commands/serve/server.js');
    const onFault = (error: unknown): void =>
      printDiagnostic(`a request failed: ${describeFault(error)}`);
    const start = prepareServer({
      listen,
      cert,
      key,
      identity,
      originalTimestamps,
      forPoliteiawww,
      onFault,
    });
    const catalog = await openCatalog(args, configured);
    if (!catalog) return printDiagnostic('the folder did not pass, so nothing is served');
    const server = await start(catalog);
    keepHeapSmall();

    const { source, withErrors } = catalog.store.manifest;
    if (withErrors.length > 0) {
      printDiagnostic(
        `warning: ${countOf(withErrors.length, 'proposal')} migrated with errors will be served too`,
      );
    }
    if (!args.check && catalog.badNews.length > 0) {
      const found = countOf(totalOf(catalog.badNews), 'loss or error', 'losses or errors');
      printDiagnostic(`warning: the migration recorded ${found}; check lists what they are`);
    }
    if (!server.isLoopback && cert === undefined) {
      printDiagnostic(
        'warning: other machines can connect, and without --cert and --key there is no TLS',
      );
    }
    const origin =
      identity === undefined ? 'temporary; pass --identity to keep one' : 'from --identity';
    const statements = [
      ...describeTrust(catalog, args.check),
      statement('Public key', `${server.publicKey} (${origin})`),
      statement(
        'Receipt key',
        source.serverKey === null
          ? 'unknown, so clients cannot verify receipts; if you have it, migrate with --server-key'
          : `${source.serverKey} (the old server's, as the manifest names it)`,
      ),
      statement(
        'Serving',
        `${countOf(catalog.proposals.length, 'proposal')} of ${source.network} at ${server.url}`,
      ),
    ];
    printResults(statements.map((each) => paint(statementLine(each))));
  },
);
