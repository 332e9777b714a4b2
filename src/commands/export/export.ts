/** Verifies an archive and writes it for researchers, as documents or as tables. */
import { mkdir } from 'node:fs/promises';
import type { LeftOut } from '../../archive/verification/selection.js';
import { withSession } from '../../archive/verification/session.js';
import { RunError } from '../../findings/errors.js';
import { prettyJson, type Report } from '../../findings/report.js';
import { fixedFile } from '../../io/output-file.js';
import { onDisk, writeNewFile } from '../../io/output/files.js';
import { OutputFolder, type OutputKind } from '../../io/output/output-folder.js';
import { hasKind } from '../../migrated/read/read-manifest.js';
import type { ExportIndex } from '../../tables/documents.js';
import { EXPORT_VERSION, INDEX_KIND, TABLE_FORMATS, TABLE_NAMES } from '../../tables/names.js';
import { proposalRowOf } from '../../tables/proposal-tables.js';
import { verifyForReading, type ArchiveTables } from '../../tables/read-tables.js';
import { dataPackage } from './datapackage.js';
import { documentText } from './formats/document-text.js';
import { resolveFormat, type ExportOptions } from './options.js';
import { stageTables } from './stage-tables.js';

export interface Export {
  report: Report;
  /** What was written to `index.json`. */
  index: ExportIndex;
  /** Legacy tokens. Each selected proposal is in one of these two. */
  written: string[];
  leftOut: LeftOut[];
  /** In words: where a CSV file met a spreadsheet's limits. */
  notes: string[];
}

const INDEX = 'index.json';
const REPORT = 'report.json';
const DATA_PACKAGE = 'datapackage.json';
const DOCUMENTS = 'proposals';
const FILES = new Set([
  INDEX,
  REPORT,
  DATA_PACKAGE,
  ...TABLE_FORMATS.flatMap((format) => TABLE_NAMES.map((table) => `${table}.${format}`)),
]);

const EXPORT: OutputKind = {
  name: 'export',
  isFinishedOutput: (folder) => hasKind(folder, INDEX, INDEX_KIND),
  ownsEntry: (name) => name === DOCUMENTS || FILES.has(name),
  ownsFile: (path) => FILES.has(path) || /^proposals\/[0-9a-f]{64}\.json$/.test(path),
  seal: INDEX,
};

export async function exportArchive(path: string, options: ExportOptions): Promise<Export> {
  const { format, tables } = resolveFormat(options);
  const entries =
    format === 'json' ? [DOCUMENTS] : [...tables.map((name) => `${name}.${format}`), DATA_PACKAGE];

  return withSession(path, options, (session) =>
    OutputFolder.use(options.out, session.root, EXPORT, async (out) => {
      const stale = (await out.entries()).filter((e) => ![...entries, REPORT, INDEX].includes(e));
      if (stale.length > 0 && !options.overwrite) {
        const cause = `${options.out} holds ${stale[0]} of an earlier export, which this one would remove`;
        throw new RunError('output', `${cause}; name another folder, or pass --overwrite`);
      }
      const archive = await verifyForReading(session, options);
      const { report, tokens, leftOut } = archive;
      const index: ExportIndex = {
        formatVersion: EXPORT_VERSION,
        kind: INDEX_KIND,
        format,
        ok: report.ok,
        source: report.source,
        includes_censored_text: options.includeCensored ?? false,
        with_errors: report.proposals
          .filter(({ token, hasErrors }) => hasErrors && tokens.includes(token))
          .map(({ token }) => token),
        left_out: leftOut,
      };

      let notes: string[] = [];
      if (format === 'json') index.proposals = await stageDocuments(out, archive);
      else {
        const staged = await stageTables(out, archive, {
          format,
          tables,
          exact: options.exact ?? false,
        });
        await stageJson(out, DATA_PACKAGE, dataPackage(report.source, format, staged.tables));
        index.tables = staged.tables.map(({ name, path, rows }) => ({ name, path, rows }));
        notes = staged.notes;
      }
      await stageJson(out, REPORT, report);
      await stageJson(out, INDEX, index);

      // Nothing of an earlier export is touched until all of this one is on the disk.
      for (const entry of stale) await out.remove(entry);
      for (const entry of [...entries, REPORT, INDEX]) await out.publish(entry);
      return { report, index, written: tokens, leftOut, notes };
    }),
  );
}

async function stageDocuments(
  out: OutputFolder,
  archive: ArchiveTables,
): Promise<ExportIndex['proposals']> {
  const listed: ExportIndex['proposals'] = [];
  await onDisk(out.path, () => mkdir(out.staged(DOCUMENTS)));
  for await (const tables of archive.each('exporting')) {
    const path = `${DOCUMENTS}/${tables.verified.token}.json`;
    await writeNewFile(out.staged(path), { path, content: () => documentText(tables) });
    listed.push({ ...proposalRowOf(tables.document), path });
  }
  return listed;
}

async function stageJson(out: OutputFolder, path: string, value: object): Promise<void> {
  await writeNewFile(out.staged(path), fixedFile(path, prettyJson(value)));
}
