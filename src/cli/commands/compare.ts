import type { Handover } from '../../commands/compare/compare.js';
import { RunError } from '../../findings/errors.js';
import { countOf, shortToken } from '../../findings/text.js';
import { verifyingCommand } from '../command.js';
import {
  ARCHIVE_OPTIONS,
  AUDIT_OPTIONS,
  libraryOptions,
  PATH,
  RESULT_OPTIONS,
  UNPUBLISHED_OPTIONS,
  VALUE,
  WORK_OPTIONS,
} from '../options.js';
const OPTIONS = {
  politeiad: { ...VALUE, demandOption: true, describe: 'The URL of the running politeiad' },
  'rpc-user': { ...VALUE, describe: 'The RPC user' },
  'rpc-password-file': { ...PATH, describe: 'A file with the RPC password' },
  'rpc-cert': { ...PATH, describe: "politeiad's https.cert" },
  redirects: { ...PATH, describe: "Write each proposal's old and new link to this CSV file" },
  token: ARCHIVE_OPTIONS.token,
  ...AUDIT_OPTIONS,
  ...UNPUBLISHED_OPTIONS,
  ...WORK_OPTIONS,
  ...RESULT_OPTIONS,
} as const;

const NAMED = 10;

export const compareCommand = verifyingCommand(
  {
    name: 'compare',
    positionals: ['migrated'],
    describe: 'Hold a running politeiad against a migrated folder',
    examples: [
      {
        describe: 'Compare a folder with the server that it was imported into',
        line: 'compare output --politeiad localhost:49374 --rpc-cert cert',
      },
    ],
    options: OPTIONS,
  },
  async ({
    migrated,
    politeiad,
    rpcUser: user,
    rpcPasswordFile,
    rpcCert,
    redirects,
    identity,
    ...args
  }) => {
    const { compareMigration } = await import('../../commands/compare/compare.js');
    const { parseEndpoint, readCertificate } = await import('../../io/endpoint.js');
    const { readPassword } = await import('../../io/user-text.js');
    const endpoint = parseEndpoint(politeiad, '--politeiad');
    if (endpoint.credentials || (user === undefined) !== (rpcPasswordFile === undefined))
      throw new RunError('usage', 'give the login with both --rpc-user and --rpc-password-file');
    if (user !== undefined && rpcPasswordFile !== undefined)
      endpoint.credentials = { user, password: readPassword(rpcPasswordFile) };
    const http = { certificate: rpcCert === undefined ? undefined : readCertificate(rpcCert) };
    const { report, leftOut } = await compareMigration(migrated, {
      ...libraryOptions(args),
      identity,
      endpoint,
      http,
    });
    if (redirects !== undefined) {
      const { save } = await import('../save.js');
      await save(redirects, redirectsCsv(report.handover));
    }
    return { results: report, lines: describe(report.handover, args.verbose), leftOut };
  },
);

/** The old site linked to a proposal by its whole token, and later by its short one. */
function redirectsCsv({ tokens }: Handover): string {
  const rows = tokens.flatMap(({ legacy, live }) =>
    [legacy, shortToken(legacy)].map((old) => `/proposals/${old},/record/${shortToken(live)}`),
  );
  return ['old,new', ...rows, ''].join('\r\n');
}

function describe({ accounts, unbilled }: Handover, verbose = false): string[] {
  const listed = (names: string[], heading: string): string[] => {
    const rest = verbose || names.length <= NAMED ? '' : ', and more; `--verbose` lists all';
    return names.length > 0
      ? [`${heading}: ${names.slice(0, rest ? NAMED : undefined).join(', ')}${rest}.`]
      : [];
  };
  return [
    ...listed(
      accounts.map(({ id }) => id),
      `politeiawww needs an account for ${countOf(accounts.length, 'user')}`,
    ),
    ...listed(
      unbilled.map(shortToken),
      `${countOf(unbilled.length, 'approved proposal has', 'approved proposals have')} no billing status`,
    ),
  ];
}
