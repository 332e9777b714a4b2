/** The files that flags name, any one of which may be stdout. */
import { fixedFile } from '../io/output-file.js';
import { replaceFile } from '../io/output/files.js';
import { namesStdout, printData } from './terminal.js';

export async function save(path: string, text: string): Promise<void> {
  if (namesStdout(path)) printData(text);
  else await replaceFile(path, fixedFile('', text));
}

/** To `--report`, and with `--json` to stdout as well. */
export async function saveReport(
  { report, json }: { report?: string | undefined; json?: boolean | undefined },
  text: () => string,
): Promise<void> {
  if (json && !namesStdout(report)) printData(text());
  if (report !== undefined) await save(report, text());
}
