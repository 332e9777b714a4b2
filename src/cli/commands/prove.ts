import type { InferredOptionTypes } from 'yargs';
import type { Wanted } from '../../commands/prove/prove.js';
import { RunError } from '../../findings/errors.js';
import { prettyJson } from '../../findings/report.js';
import { statementLine } from '../../findings/statement.js';
import { command } from '../command.js';
import { EXIT } from '../exit.js';
import {
  FLAG,
  libraryOptions,
  NUMBER,
  PATH,
  PIN,
  RESULT_FLAG,
  TRUST_OPTIONS,
  VALUE,
  WORK_OPTIONS,
} from '../options.js';
import { namesStdout, paint, printData, printDiagnostic, printResults } from '../terminal.js';

const OPTIONS = {
  file: { ...VALUE, describe: 'Prove this file, such as index.md' },
  'record-version': { ...NUMBER, describe: "The file's version", defaultDescription: 'the latest' },
  comment: { ...NUMBER, describe: 'Prove the comment with this id' },
  ticket: { ...VALUE, describe: 'Prove the vote of this ticket: its id, or a unique prefix' },
  renewed: { ...FLAG, describe: "Use the timestamp from anchor, not the archive's own" },
  evidence: {
    ...PIN,
    path: true,
    describe: "A folder from lookup, for the proof's transactions and block",
    defaultDescription: "the migration's",
  },
  out: { ...PATH, alias: 'report', describe: 'The file to write', defaultDescription: 'stdout' },
  json: {
    ...RESULT_FLAG,
    describe: 'Print the proof, and nothing else, on stdout, even with --out',
  },
  network: {
    ...PIN,
    choices: TRUST_OPTIONS.network.choices,
    describe: 'Fail unless the folder is of this network',
  },
  ...WORK_OPTIONS,
} as const;

export const proveCommand = command(
  {
    name: 'prove',
    positionals: ['migrated', 'token'],
    describe: 'Write a self-contained proof of one file, comment or vote',
    examples: [
      {
        describe: "Prove a proposal's text",
        line: 'prove output 3575a65 --file index.md --out proof.json',
      },
      { describe: 'Print the proof of one comment', line: 'prove output 3575a65 --comment 12' },
    ],
    options: OPTIONS,
  },
  async ({ migrated, token, out, ...args }) => {
    const wanted = wantedOf(args);
    const { proveFromMigration } = await import('../../commands/prove/prove.js');
    const { chainStatements, missingEvidence, saveProof } = await import('../../migrated/proof.js');
    const proving = await proveFromMigration(migrated, token, wanted, {
      ...libraryOptions(args),
      renewed: args.renewed,
    });
    if ('refusal' in proving) {
      printDiagnostic(`politeia-archive: no proof was written: ${proving.refusal}`);
      process.exitCode = EXIT.errors;
      return;
    }
    const { network } = proving.proof;
    if (args.network !== undefined && args.network !== network) {
      const cause = `${migrated} is a migration of ${network}, not of ${args.network}`;
      throw new RunError('usage', `no proof was written: ${cause}; pass --network ${network}`);
    }
    const statements = chainStatements(proving.proof).map(statementLine);
    if (out === undefined || namesStdout(out)) {
      printData(prettyJson(proving.proof));
      statements.forEach(printDiagnostic);
    } else {
      await saveProof(out, proving.proof, migrated);
      if (args.json) printData(prettyJson(proving.proof));
      printResults([...statements, `Wrote the proof to ${out}.`].map((line) => paint(line)));
    }
    const missing = missingEvidence(proving.proof);
    if (missing) {
      printDiagnostic(
        `warning: for want of evidence, the proof will not show ${missing}; fetch it with \`politeia-archive lookup\`, and pass --evidence`,
      );
    }
    if (proving.exposes.length > 0) {
      const ids = proving.exposes.join(', ');
      printDiagnostic(
        `warning: the proof has to hold the journal as it then stood, with the text of censored comments (${ids})`,
      );
    }
  },
);

function wantedOf(args: Partial<InferredOptionTypes<typeof OPTIONS>>): Wanted {
  const { file, comment, ticket, 'record-version': version } = args;
  if ([file, comment, ticket].filter((value) => value !== undefined).length !== 1) {
    throw new RunError('usage', 'name exactly one of --file, --comment and --ticket');
  }
  if (file !== undefined) return { file, version };
  if (version !== undefined) throw new RunError('usage', '--record-version goes with --file');
  return ticket === undefined ? { comment: comment ?? 0 } : { ticket };
}
