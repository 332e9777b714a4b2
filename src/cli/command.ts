/** What every command is made of. Each loads its machinery only when it runs, so that help is quick. */
import type { ArgumentsCamelCase, CommandModule, InferredOptionTypes, Options } from 'yargs';
import type { RunArguments } from './ci/destinations.js';
import type { Conclusion } from './conclude.js';

const POSITIONALS = {
  archive: "A clone or copy of the archive, or one proposal's folder",
  migrated: 'A folder written by migrate',
  path: 'The folder or file',
  token: 'Any unique prefix',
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

export function command<Named extends Positional, Flags extends Record<string, Options>>(
  { name, positionals, describe, options, screen }: Definition<Named, Flags>,
  run: (args: Arguments<Named, Flags>) => Promise<void>,
): CommandModule {
  return {
    command: [name, ...positionals.map((positional) => `<${positional}>`)].join(' '),
    describe,
    builder(yargs) {
      for (const positional of positionals) {
        yargs.positional(positional, { type: 'string', describe: POSITIONALS[positional] });
      }
      return yargs.options(options).middleware(screen ?? [], true);
    },
    handler: (args) => run(args as Arguments<Named, Flags>),
  };
}

/** One that ends with a summary of checks, reports, and an exit code that follows from them. */
export function verifyingCommand<Named extends Positional, Flags extends Record<string, Options>>(
  definition: Definition<Named, Flags>,
  run: (args: Arguments<Named, Flags>) => Promise<Conclusion>,
): CommandModule {
  return command(definition, async (args) => {
    const { conclude } = await import('./conclude.js');
    await conclude(args as RunArguments, () => run(args));
  });
}
