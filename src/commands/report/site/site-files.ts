/** Every file of the site, made one proposal at a time. */
import { readdirSync, readFileSync } from 'node:fs';
import { prettyJson } from '../../../findings/report.js';
import { fixedFile, type OutputFile } from '../../../io/output-file.js';
import { packageFile } from '../../../io/package-files.js';
import { comparedVersionsOf, proposalRowOf } from '../../../tables/proposal-tables.js';
import type { ArchiveTables } from '../../../tables/read-tables.js';
import { rfpOf } from '../../../tables/runoff.js';
import type { Row } from '../../../tables/tables.js';
import { Activity } from './activity.js';
import { attachmentsOf } from './attachments.js';
import type { SiteContext } from './context.js';
import { dataScript, type SearchEntry } from './data-files.js';
import { overviewPage } from './overview.js';
import * as Paths from './paths.js';
import { People } from './people.js';
import { draftProposal, proposalPage, type ProposalDraft } from './proposal-page.js';
import { searchPage, ticketsPage } from './question-pages.js';
import { canCompare } from './record-sections.js';
import { searchEntriesOf } from './search-entries.js';
import { submissionsSection } from './submissions.js';
import { TicketShards } from './ticket-shards.js';

export const REPORT = 'report.json';
/** The build puts the site's stylesheets and scripts in this folder. */
export const ASSETS = packageFile('dist/site/assets/');

/** Also adds each proposal's row to `rows`, for the caller's summary. */
export async function* siteFiles(
  context: SiteContext,
  archive: ArchiveTables,
  rows: Row<'proposals'>[],
): AsyncGenerator<OutputFile> {
  yield fixedFile(REPORT, prettyJson(context.report));
  for (const name of readdirSync(ASSETS)) {
    yield fixedFile(`assets/${name}`, readFileSync(new URL(name, ASSETS)));
  }
  const activity = new Activity();
  const people = new People();
  const tickets = context.hasTickets ? new TicketShards() : undefined;
  const entries: SearchEntry[][] = [];
  const draftsAwaitingSubmissions = new Map<Row<'proposals'>, ProposalDraft>();
  const stored = new Set<string>();
  for await (const tables of archive.each('writing')) {
    const { document, verified } = tables;
    const attachments = verified.versions.map(attachmentsOf);
    for (const file of attachments.flat()) {
      if (!stored.has(file.stored)) yield fixedFile(file.stored, file.bytes);
      stored.add(file.stored);
    }
    const row = proposalRowOf(document);
    const draft = draftProposal(context, tables, attachments);
    if (rfpOf(row) !== null) draftsAwaitingSubmissions.set(row, draft);
    else yield fixedFile(Paths.pageOf(row.token), proposalPage(context, draft));
    if (canCompare(document))
      yield fixedFile(Paths.versionsFileOf(row.token), dataScript(comparedVersionsOf(tables)));
    rows.push(row);
    activity.add(tables);
    people.add(tables, row);
    tickets?.add(tables);
    entries.push(searchEntriesOf(tables));
  }

  for (const [row, draft] of draftsAwaitingSubmissions) {
    const submissions = submissionsSection(context, row, rows, archive.linksOf);
    yield fixedFile(Paths.pageOf(row.token), proposalPage(context, draft, submissions));
  }
  yield* people.files(context);
  yield fixedFile(Paths.SEARCH_ENTRIES, dataScript(entries.flat()));
  yield fixedFile(Paths.SEARCH_PAGE, searchPage(context));
  if (tickets) {
    yield* tickets.files();
    yield fixedFile(Paths.TICKETS_PAGE, ticketsPage(context));
  }
  yield fixedFile(Paths.FRONT_PAGE, overviewPage(context, rows, activity));
}
