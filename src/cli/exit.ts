/** How the process ends: 0 no error found, 1 errors found, 2 could not run. */
import { constants } from 'node:os';
import { causeOf, RunError, systemCode } from '../findings/errors.js';
import { interruptionLine } from './interruption.js';
import { printDiagnostic } from './terminal.js';

export const EXIT = { ok: 0, errors: 1, couldNotRun: 2 } as const;

export function fail(error: unknown, debug: boolean): void {
  const expected = error instanceof RunError;
  const cause = withoutPasswords(expected ? error.message : causeOf(error));
  const hint = expected || debug ? '' : ' (run again with --debug for the stack trace)';
  printDiagnostic(`politeia-archive: ${cause}${hint}`);
  if (debug && error instanceof Error) {
    for (const line of (error.stack ?? '').split('\n')) printDiagnostic(withoutPasswords(line));
  }
  process.exitCode = EXIT.couldNotRun;
}

/** Hides the password in a URL. An error can quote an argument, and CI logs are often public. */
function withoutPasswords(text: string): string {
  return text.replace(/:\/\/\S*@/g, '://***@');
}

export function guardProcess(debug: boolean): void {
  // Node's own code for a crash is 1, which here would say that the archive has errors.
  process.on('uncaughtException', (error) => {
    fail(error, debug);
    process.exit();
  });
  // A signal ends the process through `exit`, whose listeners remove locks and temporary folders.
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    process.on(signal, () => {
      const line = interruptionLine();
      if (line !== undefined) printDiagnostic(line);
      process.exit(128 + constants.signals[signal]);
    });
  }
  // When a reader such as `head` closes the pipe early, the work goes on and keeps its exit code.
  process.stderr.on('error', () => undefined);
  process.stdout.on('error', (error) => {
    if (systemCode(error) === 'EPIPE') return;
    fail(new RunError('output', `cannot write the results: ${causeOf(error)}`), debug);
  });
}
