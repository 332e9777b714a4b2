/** Verifies an archive and writes a static site about it, one proposal at a time. */
import { readdirSync, readFileSync } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import type { ReadOptions } from '../../archive/verification/selection.js';
import { withSession } from '../../archive/verification/session.js';
import { asBuffer } from '../../crypto/bytes.js';
import { attempt } from '../../findings/errors.js';
import { prettyJson } from '../../findings/report.js';
import { fixedFile, type OutputFile } from '../../io/output-file.js';
import { onDisk, writeNewFile } from '../../io/output/files.js';
import { OutputFolder, type OutputKind } from '../../io/output/output-folder.js';
import { readStored } from '../../migrated/read/read-manifest.js';
import { proposalRowOf, type ProposalTables } from '../../tables/proposal-tables.js';
import { verifyForReading } from '../../tables/read-tables.js';
import type { Row } from '../../tables/tables.js';
import { Activity } from './site/activity.js';
import { attachmentsOf } from './site/attachments.js';
import { GENERATOR } from './site/layout.js';
import { overviewPage, type SiteContext } from './site/overview.js';
import { pageOf } from './site/parts.js';
import { proposalPage } from './site/proposal-page.js';

export const FRONT_PAGE = 'index.html';
const REPORT = 'report.json';
const FOLDERS = ['assets', 'files', 'proposals'];
const ENTRIES = [...FOLDERS, REPORT, FRONT_PAGE];
/** The build gathers them there. This path is the same from the source and from the built code. */
const ASSETS = new URL('../../../dist/site/assets/', import.meta.url);
const OWN_FILE =
  /^(?:index\.html|report\.json|proposals\/[0-9a-f]{64}\.html|files\/[0-9a-f]{64}\.(?:png|jpg|gif|webp|txt|bin))$/;

const SITE: OutputKind = {
  name: 'report',
  isFinishedOutput: (folder) =>
    attempt(() =>
      readStored(folder, FRONT_PAGE, (bytes) => asBuffer(bytes).includes(GENERATOR)),
    ) === true,
  ownsEntry: (name) => ENTRIES.includes(name),
  ownsFile: (path) =>
    OWN_FILE.test(path) || readdirSync(ASSETS).some((name) => path === `assets/${name}`),
  seal: FRONT_PAGE,
};

export function writeSite(
  path: string,
  options: ReadOptions & { out: string },
): Promise<SiteContext & { tokens: string[] }> {
  return withSession(path, options, (session) =>
    OutputFolder.use(options.out, session.root, SITE, async (out) => {
      const archive = await verifyForReading(session, options);
      const { report, tokens, leftOut } = archive;
      const context = {
        report,
        tokens,
        leftOut,
        includeCensored: options.includeCensored ?? false,
      };
      for (const folder of FOLDERS) await onDisk(out.path, () => mkdir(out.staged(folder)));
      for await (const file of siteFiles(context, archive.each('writing'))) {
        await writeNewFile(out.staged(file.path), file);
      }
      for (const entry of ENTRIES) await out.publish(entry);
      return context;
    }),
  );
}

async function* siteFiles(
  context: SiteContext,
  proposals: AsyncIterable<ProposalTables>,
): AsyncGenerator<OutputFile> {
  yield fixedFile(REPORT, prettyJson(context.report));
  for (const name of readdirSync(ASSETS)) {
    yield fixedFile(`assets/${name}`, readFileSync(new URL(name, ASSETS)));
  }
  const rows: Row<'proposals'>[] = [];
  const activity = new Activity();
  const stored = new Set<string>();
  for await (const tables of proposals) {
    const { document, verified } = tables;
    const withheld = document.status === 'censored' && !context.includeCensored;
    const attachments = withheld ? [] : verified.versions.map(attachmentsOf);
    for (const file of attachments.flat()) {
      if (!stored.has(file.stored)) yield fixedFile(file.stored, file.bytes);
      stored.add(file.stored);
    }
    yield fixedFile(pageOf(document.token), proposalPage(context, tables, attachments));
    rows.push(proposalRowOf(document));
    activity.add(tables);
  }
  yield fixedFile(FRONT_PAGE, overviewPage(context, rows, activity));
}
