/** Writes the files that flags such as `--report` name. Such a name can stand for stdout. */
import { fixedFile } from '../io/output-file.js';
import { namesStdout, printData } from './terminal.js';

export async function save(path: string, text: string): Promise<void> {
  if (namesStdout(path)) return printData(text);
  const { replaceFile } = await import('../io/output/files.js');
  await replaceFile(path, fixedFile('', text));
}

/** Writes the report to the file of `--report`, and under `--json` to stdout. */
export async function saveReport(
  { report, json }: { report?: string | undefined; json?: boolean | undefined },
  text: () => string,
): Promise<void> {
  if (json && !namesStdout(report)) printData(text());
  if (report !== undefined) await save(report, text());
}
