import { countOf } from '../../findings/text.js';
import { command } from '../command.js';
import { FLAG, VALUE } from '../options.js';
import { paint, printDiagnostic, printResults } from '../terminal.js';

const OPTIONS = {
  listen: { ...VALUE, default: '127.0.0.1:49374', describe: 'HOST:PORT, or a port on loopback' },
  cert: { ...VALUE, describe: 'A certificate in PEM form, for TLS' },
  key: { ...VALUE, describe: "The certificate's private key" },
  identity: {
    ...VALUE,
    describe: "politeiad's identity.json, to sign with",
    defaultDescription: 'a temporary key',
  },
  'original-timestamps': {
    ...FLAG,
    describe: "Give records the archive's timestamps, not anchor's",
  },
} as const;

export const serveCommand = command(
  {
    name: 'serve',
    positionals: ['migrated'],
    describe: "Answer Politeia's read API from a migrated folder",
    options: OPTIONS,
  },
  async ({ migrated, listen, cert, key, identity, originalTimestamps }) => {
    const { describeFault, withStoredFolder } = await import('../../migrated/read/open-folder.js');
    const { Catalog } = await import('../../commands/serve/catalog.js');
    const { startServer } = await import('../../commands/serve/server.js');
    const catalog = withStoredFolder(migrated, (store) => new Catalog(store));
    const onFault = (error: unknown): void =>
      printDiagnostic(`a request failed: ${describeFault(error)}`);
    const server = await startServer(catalog, {
      listen,
      cert,
      key,
      identity,
      originalTimestamps,
      onFault,
    });

    const { source, withErrors } = catalog.store.manifest;
    if (withErrors.length > 0) {
      printDiagnostic(
        `warning: ${countOf(withErrors.length, 'proposal')} migrated with errors will be served too`,
      );
    }
    if (!server.isLoopback && cert === undefined) {
      printDiagnostic(
        'warning: other machines can connect, and without --cert and --key there is no TLS',
      );
    }
    const origin =
      identity === undefined ? 'temporary; pass --identity to keep one' : 'from --identity';
    const lines = [
      'serve verifies nothing, and signs what the folder holds: run check on it first.',
      `Public key   ${server.publicKey} (${origin})`,
      `Serving      ${countOf(catalog.proposals.length, 'proposal')} of ${source.network} at ${server.url}`,
    ];
    printResults(lines.map((line) => paint(line)));
  },
);
