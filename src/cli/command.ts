/**
 * A command is a definition, which is plain data, and a function that runs it. That function
 * imports the command's code only when it is called, so that help and other commands start quickly.
 */
import type { ArgumentsCamelCase, InferredOptionTypes } from 'yargs';
import type { CommandResult } from './conclude.js';
import { GROUP, type OptionSet } from './options.js';

export interface Positional {
  name: string;
  /** As a usage line shows it: `<required>`, `[optional]` or `[several..]`. */
  form: string;
  describe: string;
  defaultDescription?: string;
}

export interface Example {
  describe: string;
  /** What follows `politeia-archive`. */
  line: string;
}

/** What help, the reference page, `--config` and the advice on mistakes know of a command. */
export interface Definition {
  name: string;
  describe: string;
  positionals: readonly Positional[];
  /** In the order of their groups. Each has a `group`. */
  options: OptionSet;
  examples: readonly Example[];
}

/** The names of the options whose values came from `--config`. */
export type Configured = ReadonlySet<string>;

export interface Command extends Definition {
  /** Runs before yargs validates the arguments. */
  beforeValidation?: (args: { _: unknown[] }) => void;
  run(args: Record<string, unknown>, configured: Configured): Promise<void>;
}

interface PositionalValues {
  archive: string;
  migrated: string;
  path: string;
  token: string;
  proposal: string[] | undefined;
  name: string | undefined;
}

type PositionalName = keyof PositionalValues;

const POSITIONALS: Record<PositionalName, Omit<Positional, 'name'>> = {
  archive: {
    form: '<archive>',
    describe:
      "A clone, copy or git bundle of the archive, one proposal's folder, a server's data folder, or, for any command but migrate, a migration",
  },
  migrated: { form: '<migrated>', describe: 'A folder written by migrate' },
  path: { form: '<path>', describe: 'The folder or file' },
  token: { form: '<token>', describe: "Any unique prefix of a proposal's token, or its URL" },
  proposal: {
    form: '[proposal..]',
    describe: 'Its token, the start of its token, its URL, or words of its name',
    defaultDescription: 'list them all',
  },
  name: {
    form: '[name]',
    describe: 'A finding code, such as history.modified, or a check; none lists them all',
  },
};

export type Arguments<Named extends PositionalName, Flags extends OptionSet> = ArgumentsCamelCase<
  InferredOptionTypes<Flags> & Pick<PositionalValues, Named>
>;

interface Declaration<Named extends PositionalName, Flags extends OptionSet> extends Omit<
  Command,
  'positionals' | 'run'
> {
  positionals: Named[];
  options: Flags;
}

export function command<Named extends PositionalName, Flags extends OptionSet>(
  declaration: Declaration<Named, Flags>,
  run: (args: Arguments<Named, Flags>, configured: Configured) => Promise<void>,
): Command {
  return {
    ...declaration,
    positionals: declaration.positionals.map((name) => ({ name, ...POSITIONALS[name] })),
    options: sortedIntoGroups(declaration.options, `Options of ${declaration.name}:`),
    run: (args, configured) => run(args as Arguments<Named, Flags>, configured),
  };
}

/** A command that ends with a summary of its checks, and an exit code that follows from them. */
export function verifyingCommand<Named extends PositionalName, Flags extends OptionSet>(
  declaration: Declaration<Named, Flags>,
  run: (args: Arguments<Named, Flags>) => Promise<CommandResult>,
): Command {
  return command(declaration, async (args) => {
    const { conclude } = await import('./conclude.js');
    // Baselines and annotations read the input's name from `path`, which `anchor` calls `migrated`.
    const { migrated } = args as { migrated?: string };
    await conclude({ path: migrated, ...args }, () => run(args));
  });
}

/** Such as `prove <migrated> <token>`. */
export function usageLine({ name, positionals }: Definition): string {
  return [name, ...positionals.map(({ form }) => form)].join(' ');
}

/** The options that name no shared group come first, under `ownGroup`. */
function sortedIntoGroups(options: OptionSet, ownGroup: string): OptionSet {
  const entries = [ownGroup, ...Object.values(GROUP)].flatMap((group) =>
    Object.entries(options)
      .filter(([, option]) => (option.group ?? ownGroup) === group)
      .map(([name, option]) => [name, { ...option, group }] as const),
  );
  return Object.fromEntries(entries);
}
