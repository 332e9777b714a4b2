/** Verifies an archive and writes it for researchers, as documents or as tables. */
import { mkdir } from 'node:fs/promises';
import type { LeftOut } from '../../archive/verification/selection.js';
import { RunError } from '../../findings/errors.js';
import { prettyJson, type Report } from '../../findings/report.js';
import { fixedFile } from '../../io/output-file.js';
import { withDiskErrors, writeNewFile } from '../../io/output/files.js';
import { OutputFolder, type OutputKind } from '../../io/output/output-folder.js';
import { withInput } from '../../migrated/input.js';
import { hasKind } from '../../migrated/read/read-manifest.js';
import { documentText } from '../../tables/document-text.js';
import type { ExportIndex } from '../../tables/documents.js';
import { EXPORT_VERSION, INDEX_KIND, TABLE_FORMATS, TABLE_NAMES } from '../../tables/names.js';
import { proposalRowOf } from '../../tables/proposal-tables.js';
import { verifyForReading, type ArchiveTables } from '../../tables/read-tables.js';
import type { Row } from '../../tables/tables.js';
import { unfinishedNotes } from '../../tables/unfinished.js';
import { dataPackage, type WrittenTable } from './datapackage.js';
import { resolveFormats, type ExportOptions } from './options.js';
import { StagedTables } from './stage-tables.js';

export interface Export {
  report: Report;
  /** What was written to `index.json`. */
  index: ExportIndex;
  /** Legacy tokens. Each selected proposal is in one of these two. */
  written: string[];
  leftOut: LeftOut[];
  /** In words: a spreadsheet's limits that were met, what `users` knew, and unfinished votes. */
  notes: string[];
}

const PRIVATE =
  'This export must not be published: it holds records that the server never published.';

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
  const { formats, tables } = resolveFormats(options);
  const { exact = false, bom = false } = options;
  const plan = { formats: formats.filter((format) => format !== 'json'), tables, exact, bom };
  const hasDocuments = formats.includes('json');
  const entries = [
    ...(hasDocuments ? [DOCUMENTS] : []),
    ...plan.formats.flatMap((format) => tables.map((name) => `${name}.${format}`)),
    ...(tables.length > 0 ? [DATA_PACKAGE] : []),
  ];

  return withInput(path, options, (session) =>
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
        format: formats[0],
        formats,
        ok: report.ok,
        source: report.source,
        basis: report.basis,
        unpublished: report.counts.unpublished ?? 0,
        ...(options.includeUnpublished &&
          report.counts.unpublished !== undefined && { do_not_publish: PRIVATE }),
        includes_censored_text: options.includeCensored ?? false,
        ...(options.users !== undefined && { has_listed_users: true }),
        with_errors: report.proposals
          .filter(({ token, hasErrors }) => hasErrors && tokens.includes(token))
          .map(({ token }) => token),
        left_out: leftOut,
      };

      if (index.do_not_publish) await out.keepPrivate();
      const staged = await stage(out, archive, new StagedTables(plan), hasDocuments);
      if (tables.length > 0) {
        await stageJson(out, DATA_PACKAGE, dataPackage(report, staged.tables));
        index.tables = staged.tables.map(({ name, path, rows }) => ({ name, path, rows }));
      }
      if (hasDocuments) {
        index.proposals = staged.proposals.map((row) => ({
          ...row,
          path: documentPath(row.token),
        }));
      }
      const notes = [...staged.notes, ...archive.notes(), ...unfinishedNotes(staged.proposals)];
      await stageJson(out, REPORT, report);
      await stageJson(out, INDEX, index);

      // Nothing of an earlier export is touched until all of this one is on the disk.
      for (const entry of stale) await out.remove(entry);
      for (const entry of [...entries, REPORT, INDEX]) await out.publish(entry);
      return { report, index, written: tokens, leftOut, notes };
    }),
  );
}

function documentPath(token: string): string {
  return `${DOCUMENTS}/${token}.json`;
}

/** Reads each proposal once, for all formats. */
async function stage(
  out: OutputFolder,
  archive: ArchiveTables,
  tables: StagedTables,
  hasDocuments: boolean,
): Promise<{ proposals: Row<'proposals'>[]; tables: WrittenTable[]; notes: string[] }> {
  const proposals: Row<'proposals'>[] = [];
  if (hasDocuments) await withDiskErrors(out.path, () => mkdir(out.staged(DOCUMENTS)));
  try {
    await tables.open(out);
    for await (const proposal of archive.each('exporting')) {
      await tables.add(proposal);
      if (hasDocuments) {
        const path = documentPath(proposal.verified.token);
        await writeNewFile(out.staged(path), { path, content: () => documentText(proposal) });
      }
      proposals.push(proposalRowOf(proposal.document));
    }
    return { proposals, ...(await tables.finish(archive.anchors)) };
  } finally {
    await tables.close();
  }
}

async function stageJson(out: OutputFolder, path: string, value: object): Promise<void> {
  await writeNewFile(out.staged(path), fixedFile(path, prettyJson(value)));
}
