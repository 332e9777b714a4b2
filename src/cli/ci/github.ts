/** What a run under GitHub Actions adds: annotations in the log, and a job summary. */
import { appendFile } from 'node:fs/promises';
import { causeOf } from '../../findings/errors.js';
import { realPath } from '../../io/output/paths.js';
import { isUnpinned } from '../options.js';
import { printDiagnostic, printResults } from '../terminal.js';
import { annotations } from './annotations.js';
import { refuseProtected, type RunArguments } from './destinations.js';
import type { ExitDecision } from './exit-decision.js';
import { fileLocator } from './finding-files.js';
import { jobSummary } from './job-summary.js';

export async function tellGitHub(args: RunArguments, decision: ExitDecision): Promise<void> {
  const { GITHUB_WORKSPACE: workspace, GITHUB_STEP_SUMMARY: summary } = process.env;
  printResults(annotations(decision, fileLocator(args), realPath(workspace ?? '')));
  if (!summary) return;
  try {
    refuseProtected(args, summary);
    await appendFile(summary, jobSummary(decision, isUnpinned(args)));
  } catch (error) {
    // No flag asked for the job summary, so a failure to write it changes no result.
    printDiagnostic(`note: no job summary was written: ${causeOf(error)}`);
  }
}
