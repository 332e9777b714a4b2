/** Verifies an archive and writes a static site about it, one proposal at a time. */
import { readdirSync } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { tokensOf } from '../../archive/input/archive-copy.js';
import { refuseUnpublished, type OutputOptions } from '../../archive/verification/selection.js';
import { asBuffer } from '../../crypto/bytes.js';
import { attempt } from '../../findings/errors.js';
import { withDiskErrors, writeNewFile } from '../../io/output/files.js';
import { OutputFolder, type OutputKind } from '../../io/output/output-folder.js';
import { withInput } from '../../migrated/input.js';
import { readStored } from '../../migrated/read/read-manifest.js';
import { verifyForReading } from '../../tables/read-tables.js';
import type { Row } from '../../tables/tables.js';
import { unfinishedNotes } from '../../tables/unfinished.js';
import type { SiteContext } from './site/context.js';
import { GENERATOR } from './site/layout.js';
import { FRONT_PAGE, PEOPLE_PAGE, SEARCH_PAGE, TICKETS_PAGE } from './site/paths.js';
import { ASSETS, REPORT, siteFiles } from './site/site-files.js';

export interface SiteOptions extends OutputOptions {
  out: string;
  /** False leaves out the page that looks up a ticket's votes, and its data files. */
  tickets?: boolean | undefined;
}

const FOLDERS = ['assets', 'files', 'proposals', 'versions', 'people', 'search'];
const FILES = [REPORT, PEOPLE_PAGE, SEARCH_PAGE, FRONT_PAGE];
const TICKET_ENTRIES = ['tickets', TICKETS_PAGE];
const ENTRIES = [...FOLDERS, ...TICKET_ENTRIES, ...FILES];
const FILES_IN_FOLDERS = [
  /^proposals\/[0-9a-f]{64}\.html$/,
  /^files\/[0-9a-f]{64}\.(?:png|jpg|gif|webp|txt|bin)$/,
  /^versions\/[0-9a-f]{64}\.js$/,
  /^people\/[0-9a-fA-F-]{36}\.html$/,
  /^search\/entries\.js$/,
  /^tickets\/(?:index|[0-9a-f]{1,2})\.js$/,
  // Earlier releases wrote this file, and it must not keep their sites from being replaced.
  /^assets\/chart-theme\.js$/,
];

const SITE: OutputKind = {
  name: 'report',
  isFinishedOutput: (folder) =>
    attempt(() =>
      readStored(folder, FRONT_PAGE, (bytes) => asBuffer(bytes).includes(GENERATOR)),
    ) === true,
  ownsEntry: (name) => ENTRIES.includes(name),
  ownsFile: (path) =>
    [...FILES, TICKETS_PAGE].includes(path) ||
    FILES_IN_FOLDERS.some((form) => form.test(path)) ||
    readdirSync(ASSETS).some((name) => path === `assets/${name}`),
  seal: FRONT_PAGE,
};

export async function writeSite(
  path: string,
  options: SiteOptions,
): Promise<SiteContext & { tokens: string[]; notes: string[] }> {
  refuseUnpublished(options, 'a site is made to be published');
  return withInput(path, options, (session) =>
    OutputFolder.use(options.out, session.root, SITE, async (out) => {
      const archive = await verifyForReading(session, options);
      const { report, tokens, leftOut } = archive;
      const { copy } = session.run;
      const context = {
        report,
        tokens,
        leftOut,
        isSelection: copy.mayLackProposals || session.selection.length < tokensOf(copy).length,
        hasTickets: options.tickets ?? true,
        hasListedUsers: options.users !== undefined,
      };
      for (const folder of FOLDERS) await withDiskErrors(out.path, () => mkdir(out.staged(folder)));
      const rows: Row<'proposals'>[] = [];
      for await (const file of siteFiles(context, archive, rows)) {
        await writeNewFile(out.staged(file.path), file);
      }
      for (const entry of ENTRIES) {
        if (context.hasTickets || !TICKET_ENTRIES.includes(entry)) await out.publish(entry);
        else await out.remove(entry);
      }
      return { ...context, notes: [...archive.notes(), ...unfinishedNotes(rows)] };
    }),
  );
}
