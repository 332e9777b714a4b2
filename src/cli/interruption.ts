/** What Ctrl-C leaves of each command's work, and how to go on. */

type Arguments = Record<string, unknown>;

const AGAIN = 'run the same command again';
const afterPartialOutput = ({ out }: Arguments): string =>
  `Each file in ${String(out)} is whole, but some may be missing or from an earlier run; ${AGAIN}, which starts over.`;

const ADVICE: Record<string, (args: Arguments) => string> = {
  migrate: ({ out, overwrite }) =>
    `${String(out)} keeps the ballots verified and the proposals written so far; ${AGAIN}${overwrite ? ', which starts over under --overwrite' : ' to go on'}.`,
  convert: ({ out }) => `${String(out)} keeps the proposals written so far; ${AGAIN} for the rest.`,
  lookup: ({ evidence }) =>
    `${String(evidence)} keeps the answers saved so far; ${AGAIN} to ask for the rest.`,
  anchor: ({ migrated }) =>
    `${String(migrated)} keeps the renewals saved so far; ${AGAIN} to go on.`,
  import: () => `Each record is in the databases whole or not at all; ${AGAIN} to go on.`,
  export: afterPartialOutput,
  report: afterPartialOutput,
  prove: () => `No proof was written; ${AGAIN}.`,
};

let advice: string | undefined;

/** While `work` runs, `interruptionLine` gives the advice for this command. */
export async function whileInterruptible(
  command: string,
  args: Arguments,
  work: () => Promise<void>,
): Promise<void> {
  advice = ADVICE[command]?.(args) ?? `Nothing was kept; ${AGAIN}, which starts over.`;
  try {
    await work();
  } finally {
    advice = undefined;
  }
}

export function interruptionLine(): string | undefined {
  return advice && `Interrupted. ${advice}`;
}
