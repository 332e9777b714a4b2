/** Verifies an archive and writes a site about it. What the site looks like is its caller's business. */
import { mkdir } from 'node:fs/promises';
import { attempt } from '../../findings/errors.js';
import { prettyJson, type Report } from '../../findings/report.js';
import type { History } from '../../tables/proposal-tables.js';
import { fixedFile, type OutputFile } from '../../io/output-file.js';
import { verifyForReading } from '../../tables/read-tables.js';
import type { ReadOptions } from '../export/options.js';
import { readStored } from '../../migrated/read/read-manifest.js';
import { onDisk, writeNewFile } from '../../io/output/files.js';
import { OutputFolder, type OutputKind } from '../../io/output/output-folder.js';
import type { LeftOut } from '../../archive/verification/selection.js';
import { withSession } from '../../archive/verification/session.js';

export interface WrittenSite {
  report: Report;
  tokens: string[];
  leftOut: LeftOut[];
  includeCensored: boolean;
}

export interface Site {
  /** Its top-level folders, and the one page beside them. */
  folders: readonly string[];
  front: string;
  /** Whether this is the text of a front page that it made. */
  isFront(text: string): boolean;
  ownsFile(path: string): boolean;
  files(about: WrittenSite, histories: AsyncIterable<History>): AsyncIterable<OutputFile>;
}

const REPORT = 'report.json';

export function writeSite(
  path: string,
  site: Site,
  options: ReadOptions & { out: string },
): Promise<WrittenSite> {
  const entries = [...site.folders, REPORT, site.front];
  const isFront = (bytes: Uint8Array): boolean => site.isFront(Buffer.from(bytes).toString());
  const kind: OutputKind = {
    name: 'report',
    isFinishedOutput: (folder) => attempt(() => readStored(folder, site.front, isFront)) === true,
    ownsEntry: (name) => entries.includes(name),
    ownsFile: (file) => file === REPORT || site.ownsFile(file),
    seal: site.front,
  };
  return withSession(path, options, (session) =>
    OutputFolder.use(options.out, session.root, kind, async (out) => {
      const histories = await verifyForReading(session, options);
      const { report, tokens, leftOut } = histories;
      const about = { report, tokens, leftOut, includeCensored: options.includeCensored ?? false };

      for (const folder of site.folders) await onDisk(out.path, () => mkdir(out.staged(folder)));
      await writeNewFile(out.staged(REPORT), fixedFile(REPORT, prettyJson(report)));
      for await (const file of site.files(about, histories.each('writing'))) {
        await writeNewFile(out.staged(file.path), file);
      }
      for (const entry of entries) await out.publish(entry);
      return about;
    }),
  );
}
