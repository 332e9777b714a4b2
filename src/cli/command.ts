/** What every command is made of. Each loads its machinery only when it runs, so that help is quick. */
import type { ArgumentsCamelCase, CommandModule, InferredOptionTypes, Options } from 'yargs';
import type { RunArguments } from './ci/destinations.js';
import type { Conclusion } from './conclude.js';
import { whileInterruptible } from './interruption.js';
import { foldChoices, refuseMistakenOutputs, stdoutFlags, type Usage } from './mistakes.js';
import { keepStdoutForData } from './terminal.js';

const POSITIONALS = {
  archive: "A clone, copy or git bundle of the archive, one proposal's folder, or a migration",
  migrated: 'A folder written by migrate',
  path: 'The folder or file',
  token: "Any unique prefix of a proposal's token, or its URL",
};

type Positional = keyof typeof POSITIONALS;

export type Arguments<
  Named extends Positional,
  Flags extends Record<string, Options>,
> = ArgumentsCamelCase<InferredOptionTypes<Flags> & Record<Named, string>>;

interface Definition<Named extends Positional, Flags extends Record<string, Options>> {
  name: string;
  positionals: Named[];
  describe: string;
  options: Flags;
  /** Runs before the options are validated. */
  screen?: (args: { _: unknown[] }) => void;
}

export type Command = CommandModule & { usage: Usage };

export function command<Named extends Positional, Flags extends Record<string, Options>>(
  { name, positionals, describe, options, screen }: Definition<Named, Flags>,
  run: (args: Arguments<Named, Flags>) => Promise<void>,
): Command {
  const described = positionals.map((positional) => [positional, POSITIONALS[positional]] as const);
  const usage = { name, positionals: described, options };
  return {
    usage,
    command: [name, ...positionals.map((positional) => `<${positional}>`)].join(' '),
    describe,
    builder(yargs) {
      for (const positional of positionals) {
        yargs.positional(positional, { type: 'string', describe: POSITIONALS[positional] });
      }
      return yargs
        .options(options)
        .middleware(screen ?? [], true)
        .middleware((args) => foldChoices(usage, args), true);
    },
    handler(args) {
      refuseMistakenOutputs(usage, args);
      keepStdoutForData(stdoutFlags(args).length > 0);
      return whileInterruptible(name, args, () => run(args as Arguments<Named, Flags>));
    },
  };
}

/** One that ends with a summary of checks, reports, and an exit code that follows from them. */
export function verifyingCommand<Named extends Positional, Flags extends Record<string, Options>>(
  definition: Definition<Named, Flags>,
  run: (args: Arguments<Named, Flags>) => Promise<Conclusion>,
): Command {
  return command(definition, async (args) => {
    const { conclude } = await import('./conclude.js');
    await conclude(args as RunArguments, () => run(args));
  });
}
