import { join } from 'node:path';
import type { EvidenceCount, Lookup } from '../../commands/lookup/lookup.js';
import { RunError } from '../../findings/errors.js';
import { prettyJson } from '../../findings/report.js';
import { statement, statementLine } from '../../findings/statement.js';
import { countOf, formatCount } from '../../findings/text.js';
import { command, type Arguments } from '../command.js';
import { EXIT } from '../exit.js';
import {
  ARCHIVE_OPTIONS,
  FLAG,
  libraryOptions,
  NUMBER,
  PATH,
  PROXY_OPTIONS,
  RESULT_FILE,
  RESULT_FLAG,
  USERS_OPTIONS,
  VALUE,
} from '../options.js';
import { paint, printResults } from '../terminal.js';

const { network, checkpoint, token, quiet } = ARCHIVE_OPTIONS;

const OPTIONS = {
  evidence: { ...PATH, demandOption: true, describe: 'The folder to fill, or to go on filling' },
  dcrdata: { ...VALUE, describe: 'The URL of a dcrdata, for transactions' },
  rpc: { ...VALUE, describe: "The URL of a dcrd's or dcrwallet's JSON-RPC, for transactions" },
  'rpc-user': { ...VALUE, describe: 'The RPC user' },
  'rpc-password-file': {
    ...PATH,
    describe: 'A file that holds the RPC password',
    defaultDescription: '$POLITEIA_RPC_PASSWORD',
  },
  'rpc-cert': { ...PATH, describe: "The RPC server's rpc.cert" },
  politeia: { ...VALUE, describe: 'The URL of a Politeia site, for user ids' },
  'politeia-cert': { ...PATH, describe: "That site's certificate, if it is self-signed" },
  ...USERS_OPTIONS,
  blocks: {
    ...FLAG,
    default: true,
    describe: 'Fetch blocks and headers; --no-blocks spares a public dcrdata',
  },
  ...PROXY_OPTIONS,
  'batch-size': { ...NUMBER, describe: 'Transactions in a request', defaultDescription: '250' },
  concurrency: { ...NUMBER, describe: 'Requests at once', defaultDescription: '4' },
  timeout: { ...NUMBER, default: 60, describe: 'Seconds to wait for a reply' },
  retries: { ...NUMBER, default: 5, describe: 'Further attempts at a request that fails' },
  network,
  checkpoint,
  token,
  quiet,
  json: { ...RESULT_FLAG, describe: 'Print the counts as JSON, and nothing else, on stdout' },
  report: { ...RESULT_FILE, describe: 'Write the counts to this JSON file, or - for stdout' },
  // These three are accepted and ignored, so that a script can give every command the same flags.
  'server-key': { ...VALUE, hidden: true },
  jobs: { ...NUMBER, hidden: true },
  crypto: { ...ARCHIVE_OPTIONS.crypto, hidden: true },
} as const;

type LookupArguments = Arguments<'archive', typeof OPTIONS>;

const REPORT_VERSION = 1;

export const lookupCommand = command(
  {
    name: 'lookup',
    positionals: ['archive'],
    describe: 'Collect transactions, blocks and user ids',
    examples: [
      {
        describe: 'Fetch transactions and blocks from a dcrdata',
        line: 'lookup mainnet --evidence evidence --dcrdata URL',
      },
      {
        describe: 'Add user ids from a file of your own',
        line: 'lookup mainnet --evidence evidence --users users.csv',
      },
    ],
    options: OPTIONS,
    beforeValidation: refuseStrayUrl,
  },
  async (args) => {
    const { lookUp } = await import('../../commands/lookup/lookup.js');
    const { MISSING_FILE } = await import('../../commands/lookup/evidence-writer.js');
    const { refuseBadDestinations } = await import('../ci/destinations.js');
    const { saveReport } = await import('../save.js');
    refuseBadDestinations({ archive: args.archive, report: args.report });
    const { tokens, onProgress, onNotice } = libraryOptions(args);
    const lookup = await lookUp(args.archive, {
      ...args,
      rpcPassword: process.env.POLITEIA_RPC_PASSWORD,
      timeoutMs: Math.ceil(args.timeout * 1000),
      tokens,
      checkpoints: args.checkpoint,
      onProgress,
      onNotice: args.quiet ? undefined : onNotice,
    });
    const lines = describe(lookup, args, join(args.evidence, MISSING_FILE));
    printResults(lines.map((line) => paint(line)));
    const ok = lookup.falseAnswers.length + lookup.unreadable.length === 0;
    const report = { formatVersion: REPORT_VERSION, ok, network: args.network, ...lookup };
    await saveReport(args, () => prettyJson(report));
    process.exitCode ??= ok ? EXIT.ok : EXIT.errors;
  },
);

/** yargs' own error for a stray argument would print it, with any password in it. */
function refuseStrayUrl({ _, archive }: { _: unknown[]; archive?: string }): void {
  if (![..._, archive].some((word) => /:\/\/|:[^/\\]*@/.test(String(word)))) return;
  throw new RunError(
    'usage',
    'a URL belongs behind --dcrdata, --rpc or --politeia; for the archive, git clone it first',
  );
}

function describe(lookup: Lookup, args: LookupArguments, missingPath: string): string[] {
  const { tickets, anchors, blocks, users, replacedUsers, damagedLines, unreadable } = lookup;
  const row = (what: string, { needed, added, missing }: EvidenceCount): string =>
    statementLine(
      statement(
        what,
        `${formatCount(needed - missing)} of ${formatCount(needed)} (${formatCount(added)} new)`,
      ),
    );
  const transactions = tickets.missing + anchors.missing;
  const [first] = unreadable;
  const lines = [
    row('Tickets', tickets),
    row('Anchors', anchors),
    row('Their blocks', blocks),
    row('User ids', users),
    damagedLines > 0 && `Removed ${countOf(damagedLines, 'damaged line')} from the evidence.`,
    replacedUsers > 0 && `${args.users} replaced the id of ${countOf(replacedUsers, 'key')}.`,
    ...lookup.falseAnswers.map(
      ({ source, count, example }) =>
        `error: ${source} gave ${countOf(count, 'false answer')}, not kept: ${example}`,
    ),
    first &&
      `error: not all of the archive can be read, so it may need more; run verify. ${first.path}${first.line ? `:${first.line}` : ''}: ${first.message}`,
    transactions > 0 &&
      `${countOf(transactions, 'transaction')} not found: what rests on them stays unchecked.` +
        ((args.rpc ?? args.dcrdata) ? '' : ' Name a source with --rpc or --dcrdata.'),
    ...describeBlockGaps(lookup),
    users.missing > 0 &&
      `${countOf(users.missing, 'user id')} not found: they will be derived from the keys.` +
        ((args.users ?? args.politeia) ? '' : ' Name a source with --users or --politeia.'),
    transactions + blocks.missing + users.missing > 0 && `${missingPath} lists what is missing.`,
    `No vote or anchor was verified yet: run verify with --evidence ${args.evidence}`,
  ];
  return lines.filter((line) => typeof line === 'string');
}

function describeBlockGaps({ blocks, skippedBlocks }: Lookup): string[] {
  const { missing, unlinked, highestUnlinked } = blocks;
  if (skippedBlocks && missing + unlinked > 0) {
    return [
      'Blocks and headers were not asked for, so what rests on them stays unchecked.' +
        ' To add them, run lookup again without --no-blocks, with a dcrd as --rpc.',
    ];
  }
  return [
    missing > 0 && `${countOf(missing, 'block')} not found: what rests on them stays unchecked.`,
    unlinked > 0 &&
      `No headers link ${countOf(unlinked, 'block')} to a checkpoint, so what rests on them stays unchecked.` +
        ` That takes a dcrd as --rpc, and a checkpoint at or above height ${highestUnlinked}, built in or from --checkpoint.`,
  ].filter((line) => line !== false);
}
